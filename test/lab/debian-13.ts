import { join } from 'node:path';

/** The command that runs a program in the Debian 13 root. `npm run test:current` makes that root. */
export const inDebian13 = (...command: string[]) => [join(__dirname, 'debian-13'), ...command];
