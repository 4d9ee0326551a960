import type { Point } from '#shared/geometry/rect';
import type { DragCursor } from '#shared/messages/drag';
import type { Grab } from '../seat/device-grabs';
import type { Press } from '../seat/press';
import type { Seat } from '../seat/seat';
import { coreStateOf } from '../x/modifiers';
import { XiType, type XiEvent } from '../x/xi-event';

const shapes: Readonly<Record<DragCursor, string>> = {
  none: 'no-drop',
  copy: 'copy',
  move: 'move',
  ask: 'dnd-ask',
};
const escapeKeysym = 0xff1b;

interface Running {
  root: Point;
  time: number;
  /** Null when a finger drags. */
  pointerGrab: Grab | null;
  readonly giveBack: () => void;
}

/** Lends a button or a finger to a drag and drop, which selection runs. */
export class Drag {
  running: Running | null = null;

  constructor(private readonly seat: Seat) {}

  begin(press: Press): void {
    const { keyFeed } = this.seat;
    const pointerGrab = press.button === null ? null : this.grabPointer('none');
    // A grab of the keyboard would keep the window manager's keys from working.
    this.hearKeys([XiType.rawKeyPress]);
    const giveBack = press.capture({
      moved: (root, time) => {
        Object.assign(running, { root, time });
        this.report();
      },
      ended: (lifted, time) => this.end(lifted, time),
    });
    const running = (this.running = {
      root: press.root,
      time: press.time,
      pointerGrab,
      giveBack,
    });
    keyFeed.releaseKeys(press.time, () => true);
    this.report();
  }

  /** Tells selection the position and the modifiers. */
  report(): void {
    if (!this.running) return;
    const { context, id, keyboard } = this.seat;
    const { root, time } = this.running;
    const position = { x: Math.floor(root.x), y: Math.floor(root.y) };
    context.toSelection.dragMoved(id, position, coreStateOf(keyboard.modifiers) & 0xff, time);
  }

  /** Escape is wherever the user has mapped it. */
  handleRawKey({ detail: key, time }: XiEvent): void {
    const { running } = this;
    void this.seat.context.x.askCore<number[][]>('GetKeyboardMapping', key, 1).then((keysyms) => {
      if (keysyms?.[0][0] === escapeKeysym && this.running === running) this.end(false, time);
    });
  }

  showCursor(cursor: DragCursor): void {
    if (!this.running?.pointerGrab) return;
    const previous = this.running.pointerGrab;
    this.running.pointerGrab = this.grabPointer(cursor);
    previous.release();
  }

  abort(): void {
    const { running } = this;
    this.running = null;
    running?.giveBack();
    running?.pointerGrab?.release();
    if (running) this.hearKeys([]);
  }

  private end(dropped: boolean, time: number): void {
    if (!this.running) return;
    this.abort();
    this.seat.context.toSelection.dragEnded(this.seat.id, dropped, time);
  }

  private hearKeys(types: readonly XiType[]): void {
    const { context, keyboardDevice } = this.seat;
    context.xi.selectEvents(context.x.root, keyboardDevice, types);
  }

  private grabPointer(cursor: DragCursor): Grab {
    const { x, cursorImages } = this.seat.context;
    return this.seat.pointerGrabs.claim(
      { window: x.root, cursor: cursorImages.ofShape(shapes[cursor]) },
      (granted) => {
        if (!granted) this.end(false, this.running?.time ?? 0);
      },
    );
  }
}
