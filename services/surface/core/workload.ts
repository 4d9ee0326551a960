import { TurnQuota } from '#shared/wayland/quota';
import { limits } from '../limits';

// Only work that can far exceed the size of its request is counted, in steps: about what one box costs in a region
// operation. Unlike time, those don't grow on a busy machine.

/** What can't wait. Charge it before the work is done. */
export const requestSteps = new TurnQuota(limits.requestSteps, 'steps of work on regions and subsurfaces');
/** Once these are used up, the client's further layouts wait for a later turn. */
export const layoutSteps = new TurnQuota(limits.layoutSteps, 'steps of layout');
