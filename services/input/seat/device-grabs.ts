import { withSameCause } from '#shared/actor/same-cause';
import type { Context } from '../context';
import type { XiType } from '../x/xi-event';
import type { GrabOptions } from '../x/xinput';

export interface Grab {
  release(): void;
}

/** X gives a client one grab of a device. This shares it among popups, drags and the like: the newest rules. */
export class DeviceGrabs {
  /** Whether we have a grab or have asked for one, so that the crossings which it causes are no news. */
  active = false;
  private readonly claims: GrabOptions[] = [];

  /** While `inUse`, a grab outlasts its claims, because ending it would lose the buttons' releases. */
  constructor(
    private readonly context: Pick<Context, 'actor' | 'xi'>,
    private readonly device: number,
    private readonly events: readonly XiType[],
    private readonly inUse: () => boolean,
  ) {}

  get count(): number {
    return this.claims.length;
  }

  /** `answered` hears whether X granted it, unless it was released first. A refused one is over. */
  claim(options: GrabOptions, answered: (granted: boolean) => void = () => {}): Grab {
    const claim = { ...options };
    const release = (): void => this.release(claim);
    this.claims.push(claim);
    this.apply(claim, (granted) => {
      if (!this.claims.includes(claim)) return;
      if (!granted) release();
      answered(granted);
    });
    return { release };
  }

  /** Ends a grab that nothing needs any more. */
  settle(): void {
    if (this.active && this.claims.length === 0 && !this.inUse()) this.surrender();
  }

  /** Lets another X client have the device, whether a claim or a button press gave it to us. */
  surrender(): void {
    this.claims.length = 0;
    this.active = false;
    this.context.xi.ungrab(this.device);
  }

  private release(claim: GrabOptions): void {
    const index = this.claims.indexOf(claim);
    if (index < 0) return;
    this.claims.splice(index, 1);
    if (index > 0 && index === this.claims.length) this.apply(this.claims[index - 1], () => {});
    this.settle();
  }

  private apply(claim: GrabOptions, answered: (granted: boolean) => void): void {
    this.active = true;
    this.context.xi.grab(this.device, claim, this.events, withSameCause(this.context.actor, answered));
  }
}
