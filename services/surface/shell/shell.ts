import { link, serve } from '#shared/actor/messaging';
import { interactionResults, type UserAction } from '#shared/messages/interaction';
import { shellUsers, type ShellUsers } from '#shared/messages/selection';
import type { Handle } from '#shared/wire/ref';
import type { Context } from '../context';
import { PopupGrabs } from './popup-grabs';

type Timed = (time: number, focus: Handle | null) => void;

/** What the shell protocols share: their conversation with input. */
export class Shell {
  readonly grabs: PopupGrabs;
  readonly selection: ShellUsers;
  private readonly timings = new Map<number, Timed>();

  constructor(readonly context: Context) {
    const { actor, input, windowsByXid: windows } = context;
    this.selection = link(actor, shellUsers);
    this.grabs = new PopupGrabs(input);
    actor.onReplaced('input', () => {
      this.grabs.dismissAll();
      for (const window of windows.values()) window.listener.moveResizeEnded?.();
      for (const then of this.timings.values()) then(0, null);
      this.timings.clear();
    });
    serve(actor, interactionResults, {
      windowWatched: (xid) => windows.get(xid)?.inputWatches(),
      moveResizeBegan: (xid, edges, builtIn) => windows.get(xid)?.listener.moveResizeBegan?.(edges, builtIn),
      moveResizeDragged: (xid, { x, y }) => windows.get(xid)?.listener.moveResizeDragged?.(x, y),
      moveResizeEnded: (xid) => windows.get(xid)?.listener.moveResizeEnded?.(),
      dropped: (xid, pointer) => windows.get(xid)?.listener.dropped?.(pointer),
      windowMenuDue(xid, rootPosition) {
        const window = windows.get(xid);
        if (window) context.bridge.showMenu(window.id, rootPosition);
      },
      popupGrabBroken: (seat) => this.grabs.broken(seat),
      actionTimed: (ticket, time, focus) => {
        this.timings.get(ticket)?.(time, focus);
        this.timings.delete(ticket);
      },
    });
  }

  /** Gives the X time of what the user did, or 0 if they did not, and the surface that has the keyboard. */
  timeAction(action: UserAction, then: Timed): void {
    const ticket = this.context.nextId();
    this.timings.set(ticket, then);
    this.context.input.timeAction(ticket, action);
  }
}
