import { ZxdgOutputManagerV1, ZxdgOutputV1 } from '#protocols/xdg-output-v1';
import type { NewId } from '#shared/wayland/resource';
import type { Context } from '../context';
import { descriptionOf, type Output } from './output';

class XdgOutput extends ZxdgOutputV1 {
  private readonly stopFollowing: () => void;

  constructor(
    id: NewId,
    private readonly output: Output,
  ) {
    super(id);
    this.stopFollowing = output.describing.listen(() => this.describe(false));
    this.describe(true);
    if (!this.hasOwnDone) output.sendDone();
  }

  /** From version 3, `wl_output.done` ends a change, if the output is new enough to have it. */
  private get hasOwnDone(): boolean {
    return this.version < 3 || this.output.version < 2;
  }

  protected override cleanUp(): void {
    this.stopFollowing();
  }

  private describe(first: boolean): void {
    const { details } = this.output;
    const { x, y, width, height } = details.logicalArea;
    this.sendLogicalPosition(x, y);
    this.sendLogicalSize(width, height);
    // Unlike `wl_output`'s, this name may have only letters, digits and dashes.
    if (first) this.sendName(details.name.replace(/[^a-z\d]/gi, '-'));
    if (first || this.version >= 3) this.sendDescription(descriptionOf(details));
    if (this.hasOwnDone) this.sendDone();
  }
}

class Manager extends ZxdgOutputManagerV1 {
  getXdgOutput(id: NewId, output: Output): ZxdgOutputV1 {
    return new XdgOutput(id, output);
  }
}

export function offerXdgOutput({ host }: Context): void {
  host.offer(Manager, (id) => new Manager(id));
}
