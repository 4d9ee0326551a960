import type { Global } from '#shared/wayland/wayland-host';
import type { Context } from '../context';
import { Drag } from '../interactions/drag';
import { MoveResize } from '../interactions/move-resize';
import { PopupGrab } from '../interactions/popup-grab';
import { KeyFeed } from '../keyboard/key-feed';
import { Keyboard } from '../keyboard/keyboard';
import { ShortcutsInhibition } from '../keyboard/keyboard-shortcuts-inhibit';
import { Cursor } from '../pointer/cursor';
import { Mouse } from '../pointer/mouse';
import { Pointer } from '../pointer/pointer';
import { Constraints } from '../pointer/pointer-constraints';
import { Gestures } from '../pointer/pointer-gestures';
import { RelativeMotion } from '../pointer/relative-pointer';
import { Scrolling } from '../pointer/scrolling';
import { Tablets } from '../tablet/tablets';
import { TextEntry } from '../text-input/text-entry';
import { Touch } from '../touch/touch';
import type { InputWindow } from '../windows';
import type { Device } from '../x/devices';
import { XiType, type XiEvent } from '../x/xi-event';
import { keyEvents } from '../x/xinput';
import { DeviceGrabs } from './device-grabs';
import { SerialLog } from './serial-log';
import { Capabilities, SeatBinding } from './wl-seat';

const corePointer = 2;

/** A master pointer and its keyboard. It holds the parts, and passes each event to those that it concerns. */
export class Seat {
  readonly name: string;
  readonly pointerDevice: number;
  readonly keyboardDevice: number;
  /** The physical pointing devices, by id. */
  readonly slaves = new Map<number, Device>();
  readonly capabilities = new Capabilities();
  readonly serials: SerialLog;
  readonly pointerGrabs: DeviceGrabs;
  readonly keyboardGrabs: DeviceGrabs;
  readonly keyboard = new Keyboard(this);
  readonly keyFeed = new KeyFeed(this);
  readonly shortcuts = new ShortcutsInhibition(this);
  readonly textEntry = new TextEntry(this);
  readonly mouse = new Mouse(this);
  readonly pointer = new Pointer(this);
  readonly cursor = new Cursor(this);
  readonly scrolling = new Scrolling(this);
  readonly relativeMotion = new RelativeMotion(this);
  readonly constraints = new Constraints(this);
  readonly gestures = new Gestures(this);
  readonly tablets = new Tablets(this);
  readonly touch = new Touch(this);
  readonly popupGrab = new PopupGrab(this);
  readonly moveResize = new MoveResize(this);
  readonly drag = new Drag(this);
  private readonly rawEvents = new Set<XiType>();
  private readonly global: Global;

  constructor(
    readonly context: Context,
    readonly id: number,
    private readonly master: Device,
    takenNames: readonly string[],
  ) {
    const { host, xi, xkb } = context;
    const name = this.isCore ? 'seat0' : master.name.replace(/ pointer$/, '');
    // X lets masters share a name, and Wayland doesn't.
    this.name = takenNames.includes(name) ? `${name} (${id})` : name;
    this.pointerDevice = master.id;
    this.keyboardDevice = master.attachment;
    this.serials = new SerialLog(() => host.nextSerial());
    this.pointerGrabs = new DeviceGrabs(
      context,
      this.pointerDevice,
      xi.pointerEvents,
      () => this.pointer.pressed,
    );
    this.keyboardGrabs = new DeviceGrabs(context, this.keyboardDevice, keyEvents, () => false);
    xkb.watch(this.keyboardDevice, this.keyFeed);
    this.global = host.offer(SeatBinding, (binding) => new SeatBinding(binding, this), { key: id });
  }

  /** Whether X's core requests mean this seat's devices. */
  get isCore(): boolean {
    return this.master.id === corePointer;
  }

  /** X reuses device ids at once, so they alone don't tell. */
  isOf({ id, attachment, name }: Device): boolean {
    return id === this.pointerDevice && attachment === this.keyboardDevice && name === this.master.name;
  }

  setSlaves(slaves: readonly Device[]): void {
    this.slaves.clear();
    for (const slave of slaves) this.slaves.set(slave.id, slave);
    this.scrolling.setPositions(slaves);
    this.tablets.follow(slaves);
    this.touch.slavesChanged();
  }

  handle(event: XiEvent): void {
    const window = this.context.windows.get(event.window) ?? null;
    switch (event.type) {
      case XiType.motion:
        return this.pointer.handleMotion(event, window);
      case XiType.keyPress:
      case XiType.keyRelease:
        return this.keyFeed.handleKey(event, window);
      case XiType.buttonPress:
      case XiType.buttonRelease:
        return this.pointer.handleButton(event, window);
      case XiType.enter:
      case XiType.leave:
        if (!window) return;
        this.keyFeed.handleCrossing(event, window);
        return this.pointer.handleCrossing(event, window);
      case XiType.focusIn:
      case XiType.focusOut:
        return window ? this.keyFeed.handleFocus(event, window) : undefined;
      case XiType.touchBegin:
      case XiType.touchUpdate:
      case XiType.touchEnd:
        return this.touch.handle(event, window);
      case XiType.rawMotion:
        return this.relativeMotion.handleRaw(event);
      case XiType.rawKeyPress:
        return this.drag.handleRawKey(event);
      case XiType.rawButtonRelease:
        return this.moveResize.checkButtons();
      default:
        return this.gestures.handle(event);
    }
  }

  /** Raw events come from all over the screen, so we ask for them only while they are of use. */
  wantRawEvents(type: XiType, wanted: boolean): void {
    if (this.rawEvents.has(type) === wanted) return;
    if (wanted) this.rawEvents.add(type);
    else this.rawEvents.delete(type);
    this.context.xi.selectEvents(this.context.x.root, this.pointerDevice, [...this.rawEvents]);
  }

  windowChanged(window: InputWindow): void {
    this.keyboard.refocus();
    this.pointer.windowChanged(window);
    if (!window.scene) this.constraints.windowRemoved();
    this.touch.windowChanged(window);
    this.textEntry.windowChanged(window);
  }

  keyboardFocusChanged(): void {
    this.shortcuts.update();
    this.constraints.keyboardFocusChanged();
    this.textEntry.followFocus();
  }

  /** Its objects live on, inert, until their clients destroy them. */
  unplug(): void {
    this.global.withdraw();
    this.context.xkb.unwatch(this.keyboardDevice);
    this.popupGrab.dismiss();
    this.pointer.unplug();
    this.keyboard.setWindow(null, []);
    this.textEntry.unplug();
    this.setSlaves([]);
    this.capabilities.clear();
  }
}
