import type { ClientId } from '#shared/wire/ref';
import { Predefined } from '#shared/x/atoms';
import { none } from '#shared/x/connection';
import { watchSelectionOwners } from '#shared/x/selection-owners';
import { within } from '#shared/within';
import type { Content, Selection, Selections } from '../selection';
import { ForeignContent } from './foreign-content';
import { ForeignOwner } from './foreign-owner';
import { SelectionServer } from './selection-server';
import type { XContext } from './x-context';

/** How long the old content stays on offer while a new owner is asked for its targets. */
const handoverMs = 500;

/** Keeps a `Selection` and the X selection of the same name equal. Neither side's change echoes back. */
class SelectionMirror {
  private readonly server: SelectionServer;
  private owner = { window: none, time: 0 };
  /** Counts the changes on both sides, so that work for one that was overtaken can stop. */
  private generation = 0;
  /** Our changes that the X server has not confirmed. Until it has, news of other owners may be stale. */
  private unconfirmed = 0;
  private adopting = false;

  constructor(
    private readonly context: XContext,
    private readonly atom: number,
    private readonly selection: Selection,
    hasLastingWindow: (client: ClientId) => boolean,
  ) {
    this.server = new SelectionServer(context, atom, hasLastingWindow);
    selection.listeners.add((previous) => {
      // After a round trip, a client may start an X program that pastes.
      if (!this.adopting) void context.x.actor.holdBarrier(this.publish(selection.content, previous));
    });
  }

  ownerChanged(window: number, time: number): void {
    this.owner = { window, time };
    if (this.unconfirmed === 0) this.follow();
  }

  /** Finds an owner that was there before us. */
  async start(): Promise<void> {
    const { x, clock } = this.context;
    const before = this.owner;
    const [window, time] = await Promise.all([x.getSelectionOwner(this.atom), clock.now()]);
    if (this.owner === before) this.ownerChanged(window, time);
  }

  private async publish(content: Content | null, previous: Content | null): Promise<void> {
    const { x, clock } = this.context;
    const generation = ++this.generation;
    this.unconfirmed++;
    if (!content) this.server.withdraw();
    const time = await clock.now();
    if (generation === this.generation) {
      if (content) this.server.claim(content, time);
      else if (previous instanceof ForeignContent) x.setSelectionOwner(this.atom, none, time);
      else this.server.release(time);
    }
    await x.sync();
    if (--this.unconfirmed === 0) this.follow();
  }

  private follow(): void {
    const { window, time } = this.owner;
    if (window === this.server.window) return;
    const generation = ++this.generation;
    this.server.lost();
    if (window === none) {
      if (this.selection.content instanceof ForeignContent) this.selection.content.disowned = true;
      return this.adopt(null);
    }

    const owner = new ForeignOwner(this.context, this.atom, window, time);
    const learning = ForeignContent.askOwner(this.context, owner).then((content) => {
      if (generation === this.generation) this.adopt(content);
      else content.cancel();
      return true;
    });
    const pending = within(handoverMs, learning).then((learnt) => {
      if (!learnt && generation === this.generation) this.adopt(null);
      if (this.selection.pending === pending) this.selection.pending = null;
    });
    this.selection.pending = pending;
  }

  private adopt(content: Content | null): void {
    this.adopting = true;
    try {
      this.selection.set(content);
    } finally {
      this.adopting = false;
    }
  }
}

export async function mirrorSelections(
  context: XContext,
  { clipboard, primary }: Selections,
  hasLastingWindow: (client: ClientId) => boolean,
): Promise<void> {
  const mirror = (atom: number, selection: Selection) =>
    [atom, new SelectionMirror(context, atom, selection, hasLastingWindow)] as const;
  const mirrors = new Map([mirror(context.atoms.CLIPBOARD, clipboard), mirror(Predefined.PRIMARY, primary)]);
  await watchSelectionOwners(context.x, [...mirrors.keys()], (atom, owner, time) =>
    mirrors.get(atom)?.ownerChanged(owner, time),
  );
  await Promise.all([...mirrors.values()].map((one) => one.start()));
}
