import { xdndVersion, type ForeignClientMessages } from '#shared/messages/drag';
import { currentTime } from '#shared/x/connection';
import { getWords } from '#shared/x/properties';
import { ForeignContent } from '../x/foreign-content';
import { ForeignOwner } from '../x/foreign-owner';
import type { XContext } from '../x/x-context';
import { ForeignDrag } from './foreign-drag';
import type { Surfaces } from './surfaces';

/** Makes our windows XDND targets. */
export class ForeignDrags implements ForeignClientMessages {
  private readonly drags = new Set<ForeignDrag>();
  /** Some messages need round trips, and all must be handled in order. */
  private queue = Promise.resolve();

  constructor(
    private readonly context: XContext,
    private readonly surfaces: Surfaces,
  ) {
    context.x.actor.gauge('foreignDrags', () => this.drags.size);
    context.x.actor.onStop(() => this.hovering.forEach((drag) => drag.leave()));
  }

  /** A drop that is being read outlives its window. */
  windowRemoved(window: number): void {
    for (const drag of this.hovering) if (drag.visit.window === window) drag.leave();
  }

  clientMessage(window: number, type: number, data: readonly number[]): void {
    this.queue = this.queue
      .then(() => this.handle(window, type, data))
      .catch((error: unknown) => this.context.x.actor.onFault(error));
  }

  private get hovering(): ForeignDrag[] {
    return [...this.drags].filter(({ dropped }) => !dropped);
  }

  private async handle(window: number, type: number, [source, ...data]: readonly number[]): Promise<void> {
    const { x, atoms } = this.context;
    const drag = this.hovering.find(({ visit }) => visit.source === source && visit.window === window);
    if (type === atoms.XdndEnter) await this.enter(window, source, data);
    else if (type === atoms.XdndPosition) await drag?.move(data[1], data[2], data[3]);
    else if (type === atoms.XdndLeave) drag?.leave();
    else if (type === atoms.XdndDrop && drag) drag.drop(data[1]);
    else if (type === atoms.XdndDrop) x.sendClientMessage(source, source, atoms.XdndFinished, [window]);
  }

  private async enter(
    window: number,
    source: number,
    [flags, ...firstTypes]: readonly number[],
  ): Promise<void> {
    const { context } = this;
    const { x, atoms } = context;
    if (flags >>> 24 > xdndVersion) return;
    // There is one XdndSelection, so any earlier drag is over.
    for (const drag of this.hovering) drag.leave();
    const types = flags & 1 ? await getWords(x, source, atoms.XdndTypeList) : firstTypes;
    const owner = new ForeignOwner(context, atoms.XdndSelection, source, currentTime);
    const content = await ForeignContent.withTargets(context, owner, types);
    const drag = new ForeignDrag(context, this.surfaces, { source, window, owner, content }, () =>
      this.drags.delete(drag),
    );
    this.drags.add(drag);
  }
}
