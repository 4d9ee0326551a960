import { nowMilliseconds } from '#shared/clock';
import type { ClientId } from '#shared/wire/ref';
import { none } from '#shared/x/connection';
import { ClipboardSnapshot } from './clipboard-snapshot';
import type { Content, Selection } from './selection';
import { Inbox } from './transfer/waiting';
import { typesAtHand } from './types-at-hand';
import type { XContext } from './x/x-context';

/** Toolkits destroy their source just before they exit. A program that does so and lives on has cleared its copy. */
const teardownMs = 1000;
/** How long the manager may take to fetch the data. GTK waits as long on X. */
const managerMs = 10_000;

interface Kept {
  readonly source: Content;
  snapshot: ClipboardSnapshot | null;
  /** When the source was destroyed. */
  withdrawnAt: number | null;
}

/**
 * Lets a copy outlive its program, by freedesktop's Clipboard Manager Specification. An X program hands its copy over
 * as it exits, but a Wayland program just leaves. So while a manager runs, we read what a program has at hand when it
 * copies, and do the handing over for it. A tool without a window means its copy to end with it.
 */
export class ClipboardSaver {
  private readonly handovers = new Set<Promise<void>>();
  private kept: Kept | null = null;

  constructor(
    private readonly context: XContext,
    private readonly clipboard: Selection,
    private readonly hasLastingWindow: (client: ClientId) => boolean,
  ) {
    // `12to11 COMMAND` would otherwise end with the program, before the manager has the data.
    context.x.actor.onStop(() => Promise.all(this.handovers));
    clipboard.listeners.add(() => {
      const { kept } = this;
      if (kept && kept.withdrawnAt === null && !clipboard.content) kept.withdrawnAt = nowMilliseconds();
      else this.forget();
    });
  }

  /** For what a program has just copied, or null for its clearing the clipboard. */
  async copied(source: Content | null): Promise<void> {
    const { x, atoms } = this.context;
    this.forget();
    if (!source || source.client === null || !this.hasLastingWindow(source.client)) return;
    const types = typesAtHand(source.mimeTypes);
    if (types.length === 0) return;
    const kept: Kept = (this.kept = { source, snapshot: null, withdrawnAt: null });
    const manager = await x.getSelectionOwner(atoms.CLIPBOARD_MANAGER);
    if (manager !== none && this.kept === kept)
      kept.snapshot = new ClipboardSnapshot(this.context, source, types);
  }

  clientGone(client: ClientId): void {
    const { kept } = this;
    if (kept?.source.client !== client) return;
    const leftWithIt = kept.withdrawnAt !== null && nowMilliseconds() - kept.withdrawnAt < teardownMs;
    if (!kept.snapshot || !leftWithIt) return this.forget();
    const handover = this.handOver(kept.snapshot).finally(() => {
      this.handovers.delete(handover);
      if (this.kept === kept) this.forget();
    });
    this.handovers.add(handover);
  }

  private forget(): void {
    this.kept?.snapshot?.cancel();
    this.kept = null;
  }

  private async handOver(snapshot: ClipboardSnapshot): Promise<void> {
    const { x, atoms, clock } = this.context;
    await snapshot.taken;
    if (this.kept?.snapshot !== snapshot || snapshot.mimeTypes.length === 0) return;
    this.kept = null;
    this.clipboard.set(snapshot);
    // Taking the selection began with the same question, so that is done by the time of this answer.
    const time = await clock.now();
    const window = x.createHiddenWindow();
    const answers = new Inbox<true>();
    const stop = x.on('SelectionNotify', ({ requestor }) => requestor === window && answers.push(true));
    x.convertSelection(window, atoms.CLIPBOARD_MANAGER, atoms.SAVE_TARGETS, none, time);
    await answers.next(managerMs);
    stop();
    x.destroyWindow(window);
  }
}
