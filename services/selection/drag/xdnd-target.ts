import type { Point } from '#shared/geometry/rect';
import type { XEvent } from '#shared/x/events';
import { isEarlier } from '#shared/x/server-clock';
import { Inbox } from '../transfer/waiting';
import type { XContext } from '../x/x-context';
import { Action, chooseAction, type Drag, type DropTarget } from './drag';
import type { AwareWindow } from './window-under';
import { actionOfAtom, atomOfAction, typesInEnter } from './xdnd';

/** How long a target may take to finish a drop. Transfers that it has begun go on after that. */
const finishMs = 60_000;

/** How long a drop waits for the answer to the last position. */
const statusMs = 2000;

/** Some targets scroll, or open a folder, only while positions keep coming. */
const restingMs = 100;

/** Our end of XDND, once it owns `XdndSelection`. */
export interface XdndSource {
  readonly window: number;
  readonly types: readonly number[];
  readonly ownedSince: number;
}

/** An X window under a Wayland program's drag. */
export class XdndTarget implements DropTarget {
  private state: 'inside' | 'dropped' | 'over' = 'inside';
  private action = Action.none;
  /** One position is out at a time, and only the newest waits behind it. */
  private awaitsStatus = false;
  private unsentPosition: number[] | null = null;
  private readonly statuses = new Inbox<true>();
  private readonly subscriptions: (() => void)[];
  /** False once the user has let go. */
  private isResting = true;
  private restTimer: NodeJS.Timeout | undefined;
  private finishTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly context: XContext,
    private readonly drag: Drag,
    private readonly source: XdndSource,
    readonly aware: AwareWindow,
  ) {
    this.subscriptions = [
      context.x.on('ClientMessage', (message) => this.hear(message)),
      context.windows.whenGone(aware.mailbox, () => this.end(Action.none)),
    ];
    const flags = (aware.version << 24) | Number(source.types.length > typesInEnter);
    this.send(context.atoms.XdndEnter, [flags, ...source.types.slice(0, typesInEnter)]);
  }

  move({ x, y }: Point, time: number): void {
    const action = atomOfAction(this.context.atoms, chooseAction(this.drag.actions, this.drag.wish));
    this.unsentPosition = [0, (Math.floor(x) << 16) | (Math.floor(y) & 0xffff), this.validTime(time), action];
    this.sendPosition();
  }

  async answered(): Promise<void> {
    this.isResting = false;
    while (this.awaitsStatus && this.state === 'inside') if (!(await this.statuses.next(statusMs))) return;
  }

  drop(time: number): boolean {
    if (this.state !== 'inside' || this.action === Action.none) {
      this.leave();
      return false;
    }
    this.state = 'dropped';
    this.send(this.context.atoms.XdndDrop, [0, this.validTime(time)]);
    this.finishTimer = setTimeout(() => this.end(Action.none), finishMs);
    return true;
  }

  leave(): void {
    if (this.state === 'inside') this.send(this.context.atoms.XdndLeave, []);
    this.close();
  }

  private hear({ window, messageType, data }: XEvent<'ClientMessage'>): void {
    const { atoms } = this.context;
    const [sender, flags] = data;
    if (window !== this.source.window || (sender !== this.aware.window && sender !== this.aware.mailbox))
      return;
    if (messageType === atoms.XdndStatus && this.state === 'inside') {
      this.action = flags & 1 ? this.allowed(data[4]) : Action.none;
      this.drag.targetAnswered(this.action ? (this.drag.content?.mimeTypes[0] ?? null) : null, this.action);
      this.awaitsStatus = false;
      this.sendPosition();
      this.statuses.push(true);
    } else if (messageType === atoms.XdndFinished && this.state === 'dropped') {
      // Only version 5 says how it went.
      if (this.aware.version < 5) this.end(this.action);
      else this.end(flags & 1 ? (data[2] ? this.allowed(data[2]) : this.action) : Action.none);
    }
  }

  /** The action that the target names, if the source allows it. */
  private allowed(atom: number): Action {
    return actionOfAtom(this.context.atoms, atom) & this.drag.actions;
  }

  private end(action: Action): void {
    const { state } = this;
    this.close();
    if (state === 'dropped') this.drag.dropFinished(action);
    if (state === 'inside') this.drag.targetAnswered(null, Action.none);
  }

  private close(): void {
    this.state = 'over';
    this.statuses.push(true);
    clearTimeout(this.finishTimer);
    clearTimeout(this.restTimer);
    for (const unsubscribe of this.subscriptions) unsubscribe();
  }

  private sendPosition(): void {
    if (this.awaitsStatus || !this.unsentPosition || this.state !== 'inside') return;
    const position = this.unsentPosition;
    this.send(this.context.atoms.XdndPosition, position);
    clearTimeout(this.restTimer);
    this.restTimer = setTimeout(() => {
      if (this.isResting) this.unsentPosition ??= position;
      this.sendPosition();
    }, restingMs);
    this.unsentPosition = null;
    this.awaitsStatus = true;
  }

  /** The target asks for the data with this time, so we must have owned the selection by then. */
  private validTime(time: number): number {
    const { ownedSince } = this.source;
    return time === 0 || isEarlier(time, ownedSince) ? ownedSince : time;
  }

  private send(type: number, data: readonly number[]): void {
    this.context.x.sendClientMessage(this.aware.mailbox, this.aware.window, type, [
      this.source.window,
      ...data,
    ]);
  }
}
