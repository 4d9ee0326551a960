import type { Point } from '#shared/geometry/rect';
import type { DragCursor } from '#shared/messages/drag';
import type { Context } from '../context';
import type { KeyFeed } from '../keyboard/key-feed';
import type { Keyboard } from '../keyboard/keyboard';
import type { SeatFocus } from '../keyboard/seat-focus';
import type { Grab } from '../seat/device-grabs';
import type { MasterPair } from '../seat/master-pair';
import type { Press } from '../seat/press';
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
export class SeatDrag {
  running: Running | null = null;

  constructor(
    private readonly context: Pick<Context, 'x' | 'cursorImages' | 'toSelection'>,
    private readonly seatId: number,
    private readonly devices: MasterPair,
    private readonly keyboard: Keyboard,
    keyFeed: KeyFeed,
    private readonly focus: SeatFocus,
  ) {
    keyFeed.modifiersSet.listen(() => this.report());
  }

  begin(press: Press): void {
    const pointerGrab = press.button === null ? null : this.grabPointer('none');
    // A grab of the keyboard would keep the window manager's keys from working.
    this.devices.wantRawEvents(this, 'keyboard', XiType.rawKeyPress, true);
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
    this.focus.releaseKeys(press.time, () => true);
    this.report();
  }

  /** Tells selection the position and the modifiers. */
  private report(): void {
    if (!this.running) return;
    const { context, seatId, keyboard } = this;
    const { root, time } = this.running;
    const position = { x: Math.floor(root.x), y: Math.floor(root.y) };
    context.toSelection.dragMoved(seatId, position, coreStateOf(keyboard.modifiers) & 0xff, time);
  }

  /** Escape is wherever the user has mapped it. */
  handleRawKey({ detail: key, time }: XiEvent): void {
    const { running } = this;
    void this.context.x.askCore<number[][]>('GetKeyboardMapping', key, 1).then((keysyms) => {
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
    this.devices.wantRawEvents(this, 'keyboard', XiType.rawKeyPress, false);
  }

  private end(dropped: boolean, time: number): void {
    if (!this.running) return;
    this.abort();
    this.context.toSelection.dragEnded(this.seatId, dropped, time);
  }

  private grabPointer(cursor: DragCursor): Grab {
    const { x, cursorImages } = this.context;
    return this.devices.pointerGrabs.claim(
      { window: x.root, cursor: cursorImages.ofShape(shapes[cursor]) },
      (granted) => {
        if (!granted) this.end(false, this.running?.time ?? 0);
      },
    );
  }
}
