import { origin as noShift, type Point } from '#shared/geometry/rect';
import type { InputTarget } from '#shared/messages/window-scene';
import { Signal } from '#shared/signal';
import type { ClientId } from '#shared/wire/ref';
import type { XConnection } from '#shared/x/connection';
import { NotifyDetail, NotifyMode } from '#shared/x/events';
import type { Capture, InputGrab, Press } from '../seat/press';
import type { MasterPair } from '../seat/master-pair';
import type { SerialLog } from '../seat/serial-log';
import type { Tablets } from '../tablet/tablets';
import { Placement, type InputWindow } from '../windows';
import { XiType, type XiEvent } from '../x/xi-event';
import type { Cursor } from './cursor';
import type { Mouse, PointerEvents } from './mouse';
import type { Gestures } from './pointer-gestures';
import type { RelativeMotion } from './relative-pointer';
import { isWheelButton, type Scrolling } from './scrolling';

/** Window managers grab each click and replay it. Only a grab that lasts longer takes the pointer away. */
const replayGraceMs = 100;

/** What the pointer drives. */
export interface PointerParts {
  readonly mouse: Mouse;
  readonly tablets: Tablets;
  readonly cursor: Cursor;
  readonly scrolling: Scrolling;
  readonly relativeMotion: RelativeMotion;
  readonly gestures: Gestures;
}

/** A lock or a confinement in force. */
export interface Confinement {
  readonly locks: boolean;
  /** Brings the pointer back if it has got out. */
  enforce(): void;
}

interface ButtonPress {
  readonly serial: number;
  readonly origin: Point;
}

/** Where a seat's pointer is, which surface that makes its focus, and which buttons are down. */
export class Pointer {
  rootX = 0;
  rootY = 0;
  focus: Placement | null = null;
  grab: InputGrab | null = null;
  confinement: Confinement | null = null;
  /** The focus is another, or its surface may have moved. */
  readonly focusChanged = new Signal();
  /** The client has been told all that there is. */
  readonly updated = new Signal();

  private events: PointerEvents;
  /** The position that the focus was last told. */
  private surfaceX = 0;
  private surfaceY = 0;
  /** Whether only `enter` has told it that, which Android ignores. */
  private isUnmoved = false;
  /** The window that X takes the pointer to be in. */
  private window: InputWindow | null = null;
  /** From the pointer to where the focus takes it to be, which differs only on a resize border. */
  private shift = noShift;
  private source = 0;
  private time = 0;
  /** Each button's press, while a client takes it to be down. */
  private readonly presses = new Map<number, ButtonPress>();
  /** Presses that ended for the client without our seeing a release, as when their window went. */
  private orphaned: { client: ClientId; presses: [number, ButtonPress][] } | null = null;
  /** Whether the focus stays until the buttons are up. */
  private implicitGrab = false;
  private captured: { capture: Capture; button: number } | null = null;
  private isLent = false;
  private leaveTimer: NodeJS.Timeout | null = null;

  constructor(
    private readonly x: Pick<XConnection, 'afterRoundTrip'>,
    private readonly devices: MasterPair,
    private readonly serials: SerialLog,
    private readonly parts: PointerParts,
  ) {
    this.events = parts.mouse;
    parts.tablets.unplugging.listen((pen) => pen === this.events && this.dropFocus());
  }

  get pressed(): boolean {
    return this.presses.size > 0;
  }

  get root(): Point {
    return { x: this.rootX, y: this.rootY };
  }

  handleMotion(event: XiEvent, window: InputWindow | null): void {
    const { parts } = this;
    if (event.artificial && this.isFinger(event.source)) return;
    parts.relativeMotion.measure(event, this.rootX, this.rootY, this.confinement !== null);
    this.locate(event, window, event.source);
    if (this.captured) return this.captured.capture.moved(this.root, this.time);
    parts.tablets.readAxes(event);
    // After a jump, X reports a crossing and then a motion to the same place.
    const jumpedIn = this.isUnmoved;
    this.update(true);
    if (jumpedIn) this.restatePosition();
    parts.scrolling.handleMotion(event);
  }

  handleButton(event: XiEvent, window: InputWindow | null): void {
    const { parts } = this;
    const button = event.detail;
    const pressed = event.type === XiType.buttonPress;
    if (event.artificial && this.isFinger(event.source)) return;
    this.locate(event, window, event.source);
    if (!isWheelButton(button)) this.orphaned = null;
    // A source that hangs may never say that its drag has ended.
    if (pressed && !this.captured) this.isLent = false;
    if (this.captured) {
      if (!pressed && button === this.captured.button) this.endCapture(true);
      return;
    }
    parts.tablets.readAxes(event);
    this.update();
    // Its window may have appeared under a pointer that is still.
    if (pressed && this.focus?.window.scene?.isAndroid) this.restatePosition();
    if (isWheelButton(button)) return parts.scrolling.handleButton(event);
    if (pressed) this.press(button);
    else this.release(button);
  }

  handleCrossing(event: XiEvent, window: InputWindow): void {
    const mode = event.crossingMode;
    const byGrab = mode === NotifyMode.grab || mode === NotifyMode.passiveGrab;
    if (event.type === XiType.enter) {
      this.parts.scrolling.forgetPositions();
      if (this.isFinger(event.crossingSource) || (byGrab && this.devices.pointerGrabs.active)) return;
      this.locate(
        event,
        window,
        this.devices.slaves.has(event.crossingSource) ? event.crossingSource : this.source,
      );
      if (!event.crossingHasButtons) this.releaseAll();
      this.update();
    } else if (window !== this.window || event.crossingDetail === NotifyDetail.inferior) {
      return;
    } else if (!byGrab) {
      this.window = null;
      if (mode === NotifyMode.ungrab) this.releaseAll();
      this.update();
    } else if (!this.devices.pointerGrabs.active) {
      this.leaveTimer ??= this.loseSoon();
    }
  }

  /** Surfaces may have moved under a still pointer. */
  windowChanged(window: InputWindow): void {
    if (window === this.focus?.window && !this.focus.refresh()) {
      // Chromium unmaps a window as it starts to drag its last tab, and we hear of the drag second.
      if (this.pressed) this.orphaned = { client: this.focus.surface.clientId, presses: [...this.presses] };
      this.dropFocus();
    }
    this.focusChanged.emit();
    if (window === this.window || window === this.focus?.window) this.update();
  }

  /** A drag's grab ends before its drop. GTK 3 forgets a pointer that enters before the drag has left. */
  lendToDrag(isLent: boolean): void {
    this.isLent = isLent;
    if (!isLent) this.update();
  }

  /** Lets the focus follow the pointer although buttons are down, as it must into a menu that has just opened. */
  endImplicitGrab(): void {
    this.implicitGrab = false;
    this.update();
  }

  /** X warps to whole pixels, and any other idea of the position would show as relative motion. */
  warpTo(root: Point): void {
    this.rootX = Math.floor(root.x);
    this.rootY = Math.floor(root.y);
    this.devices.xi.warpPointer(this.devices.pointer, this.root);
  }

  findPress(client: ClientId, matches: (serial: number) => boolean): Press | null {
    const { orphaned } = this;
    const held = this.focus?.surface.clientId === client ? [...this.presses] : [];
    const presses = orphaned?.client === client ? orphaned.presses : held;
    const found = presses.find(([, { serial }]) => matches(serial));
    if (!found) return null;
    const [button, { origin }] = found;
    const { root, time } = this;
    return { button, origin, root, time, capture: (capture) => this.capture(capture, button) };
  }

  /** Leaves the focus, for when the buttons' releases will go to someone else. */
  dropFocus(): void {
    this.presses.clear();
    this.implicitGrab = false;
    this.setFocus(null, this.parts.mouse);
    this.events.frame(this.time);
    this.devices.pointerGrabs.settle();
  }

  /** Forgets the window until X next reports the pointer in one. */
  lose(): void {
    this.cancelLeave();
    this.window = null;
    this.dropFocus();
  }

  unplug(): void {
    this.lose();
    this.endCapture(false);
  }

  /** Brings the client up to date. While it doesn't read, mere movement `mayWait`, and only the sum is sent. */
  update(mayWait = false): void {
    const { parts } = this;
    if (!this.focus || !(this.implicitGrab || this.confinement)) this.pickFocus();
    const { focus, events } = this;
    if (focus && mayWait && events.congested) return;
    if (focus) {
      const x = focus.surfaceX(this.rootX + this.shift.x);
      const y = focus.surfaceY(this.rootY + this.shift.y);
      if ((x !== this.surfaceX || y !== this.surfaceY) && !this.confinement?.locks) {
        events.motion(this.time, (this.surfaceX = x), (this.surfaceY = y));
        this.isUnmoved = false;
      }
      parts.relativeMotion.send(this.time, focus.scale);
    }
    events.frame(this.time);
    this.updated.emit();
  }

  private restatePosition(): void {
    if (!this.focus || !this.isUnmoved || this.confinement?.locks) return;
    this.isUnmoved = false;
    this.events.motion(this.time, this.surfaceX, this.surfaceY);
    this.events.frame(this.time);
  }

  private isFinger(source: number): boolean {
    return this.devices.slaves.get(source)?.kind === 'touchscreen';
  }

  private locate(event: XiEvent, window: InputWindow | null, source: number): void {
    if (this.leaveTimer) this.cancelLeave();
    window?.locateBy(event);
    this.window = window;
    this.source = source;
    this.time = event.time;
    this.rootX = event.rootX;
    this.rootY = event.rootY;
    this.confinement?.enforce();
  }

  private pickFocus(): void {
    const { window, parts } = this;
    let target: InputTarget | undefined;
    const shift = (this.shift = window?.shiftToResizeHandle(this.rootX, this.rootY) ?? noShift);
    if (window && !this.captured && !this.isLent)
      target = window.targetAt(this.rootX + shift.x, this.rootY + shift.y);
    if (target && this.grab?.admits(target.surface) === false) target = undefined;
    const events = (target && parts.tablets.penFor(this.source, target.surface.clientId)) ?? parts.mouse;
    const stays = target?.surface.handle === this.focus?.surface.handle && events === this.events;
    if (stays && (!target || window === this.focus?.window)) return;
    const focus = window && target ? new Placement(window, target) : null;
    if (!stays) return this.setFocus(focus, events);
    // A subsurface that reaches beyond its window goes on in another.
    this.focus = focus;
    parts.cursor.follow(focus);
  }

  private setFocus(focus: Placement | null, events: PointerEvents): void {
    const { parts } = this;
    if (this.focus) {
      parts.scrolling.stop();
      parts.gestures.cancel(this.time);
      this.events.leave(this.focus.surface);
    }
    if (events !== this.events) this.events.frame(this.time);
    this.focus = focus;
    this.events = events;
    if (focus) {
      const serial = this.serials.issue(focus.surface.clientId, 0);
      this.surfaceX = focus.surfaceX(this.rootX + this.shift.x);
      this.surfaceY = focus.surfaceY(this.rootY + this.shift.y);
      events.enter(serial, focus.surface, this.surfaceX, this.surfaceY);
      this.isUnmoved = events === parts.mouse;
      parts.cursor.follow(focus, serial);
    } else {
      parts.cursor.follow(null);
    }
    parts.relativeMotion.followFocus();
    this.focusChanged.emit();
  }

  private press(button: number): void {
    if (!this.focus) return this.grab?.dismiss();
    this.implicitGrab = true;
    this.presses.set(button, { serial: this.sendButton(button, true), origin: this.root });
  }

  private release(button: number): void {
    if (!this.presses.delete(button)) return;
    this.sendButton(button, false);
    if (this.pressed) return;
    this.devices.pointerGrabs.settle();
    this.endImplicitGrab();
  }

  private releaseAll(): void {
    for (const button of [...this.presses.keys()]) this.release(button);
  }

  private sendButton(button: number, pressed: boolean): number {
    if (!this.focus) return 0;
    const serial = this.serials.issueForAction(this.focus.surface.clientId, this.time);
    this.events.button(serial, this.time, button, pressed);
    this.events.frame(this.time);
    return serial;
  }

  private capture(capture: Capture, button: number): () => void {
    const { orphaned } = this;
    this.captured = { capture, button };
    this.orphaned = null;
    // The caller's grab is ahead of this question, so a release is either in the answer or still to come.
    if (orphaned)
      this.devices.xi.queryButtons(this.devices.pointer, (down) => {
        if (!down && this.captured?.capture === capture) this.endCapture(true);
      });
    this.dropFocus();
    return () => {
      if (this.captured?.capture === capture) this.captured = null;
    };
  }

  private endCapture(lifted: boolean): void {
    const capture = this.captured?.capture;
    this.captured = null;
    capture?.ended(lifted, this.time);
    this.update();
  }

  /** The round trip brings in a return that is still unread when the time is up. */
  private loseSoon(): NodeJS.Timeout {
    const timer = setTimeout(
      () => this.x.afterRoundTrip(() => this.leaveTimer === timer && this.lose()),
      replayGraceMs,
    );
    return timer;
  }

  private cancelLeave(): void {
    clearTimeout(this.leaveTimer ?? undefined);
    this.leaveTimer = null;
  }
}
