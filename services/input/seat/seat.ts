import { link } from '#shared/actor/messaging';
import { cursorResults } from '#shared/messages/cursors';
import type { Global } from '#shared/wayland/wayland-host';
import type { Context } from '../context';
import { SeatDrag } from '../interactions/seat-drag';
import { MoveResize } from '../interactions/move-resize';
import { PopupGrab } from '../interactions/popup-grab';
import { KeyFeed } from '../keyboard/key-feed';
import { Keyboard } from '../keyboard/keyboard';
import { KeyboardClaims } from '../keyboard/keyboard-claims';
import { ShortcutsInhibition } from '../keyboard/keyboard-shortcuts-inhibit';
import { SeatFocus } from '../keyboard/seat-focus';
import { Cursor } from '../pointer/cursor';
import { Mouse } from '../pointer/mouse';
import { Pointer } from '../pointer/pointer';
import { SeatConstraints } from '../pointer/pointer-constraints';
import { Gestures } from '../pointer/pointer-gestures';
import { RelativeMotion } from '../pointer/relative-pointer';
import { isWheelButton, Scrolling } from '../pointer/scrolling';
import { Tablets } from '../tablet/tablets';
import { TextEntry } from '../text-input/text-entry';
import { Touch } from '../touch/touch';
import type { InputWindow } from '../windows';
import type { Device } from '../x/devices';
import { XiType, type XiEvent } from '../x/xi-event';
import { MasterPair } from './master-pair';
import { SerialLog } from './serial-log';
import { UserActions } from './user-actions';
import { noteUserTime } from './user-time';
import { SeatCapabilities, SeatBinding } from './wl-seat';

/** A master pointer and its keyboard. It puts the parts together, and passes each event to those that it concerns. */
export class Seat {
  readonly name: string;
  readonly devices: MasterPair;
  readonly capabilities: SeatCapabilities;
  readonly actions: UserActions;
  readonly serials: SerialLog;
  readonly keyboard: Keyboard;
  readonly focus: SeatFocus;
  readonly keyFeed: KeyFeed;
  readonly shortcuts: ShortcutsInhibition;
  readonly textEntry: TextEntry;
  readonly mouse: Mouse;
  readonly pointer: Pointer;
  readonly cursor: Cursor;
  readonly scrolling: Scrolling;
  readonly relativeMotion: RelativeMotion;
  readonly constraints: SeatConstraints;
  readonly gestures: Gestures;
  readonly tablets: Tablets;
  readonly touch: Touch;
  readonly popupGrab: PopupGrab;
  readonly moveResize: MoveResize;
  readonly drag: SeatDrag;
  private readonly keyboardClaims: KeyboardClaims;
  private readonly global: Global;

  constructor(
    private readonly context: Context,
    readonly id: number,
    master: Device,
    takenNames: readonly string[],
  ) {
    const { actor, host, x, xkb, atoms, windows, cursorImages, inputMethod } = context;
    const devices = (this.devices = new MasterPair(context, master, () => this.pointer.pressed));
    const actions = (this.actions = new UserActions(actor.clients));
    const serials = (this.serials = new SerialLog(() => host.nextSerial(), actions));
    const name = devices.isCore ? 'seat0' : master.name.replace(/ pointer$/, '');
    // X lets masters share a name, and Wayland doesn't.
    this.name = takenNames.includes(name) ? `${name} (${id})` : name;
    this.capabilities = new SeatCapabilities(actor.isReplacement);

    const mouse = (this.mouse = new Mouse(serials));
    const tablets = (this.tablets = new Tablets({ atoms, serials, seatId: id }));
    const cursor = (this.cursor = new Cursor(devices, serials, cursorImages, link(x.actor, cursorResults)));
    const scrolling = (this.scrolling = new Scrolling(devices, mouse, atoms));
    const relativeMotion = (this.relativeMotion = new RelativeMotion(devices, mouse));
    const gestures = (this.gestures = new Gestures(serials));
    const pointer = (this.pointer = new Pointer(x, devices, serials, {
      mouse,
      tablets,
      cursor,
      scrolling,
      relativeMotion,
      gestures,
    }));
    this.touch = new Touch(devices, serials, windows);

    const keyboard = (this.keyboard = new Keyboard(serials, actor.clients));
    keyboard.clientChanging.listen((client) => context.focusNews.tell(id, client));
    this.shortcuts = new ShortcutsInhibition(keyboard, devices.keyboardGrabs, actions);
    const { relay } = (this.textEntry = new TextEntry(keyboard, inputMethod));
    const focus = (this.focus = new SeatFocus(context, devices.keyboardGrabs, keyboard, relay));
    this.keyboardClaims = new KeyboardClaims(context, devices, focus, pointer);
    this.constraints = new SeatConstraints(context, devices, pointer, keyboard, focus, actions);
    const keyFeed = (this.keyFeed = new KeyFeed(context, devices, keyboard, focus, relay));
    focus.resumed.listen(() => this.shortcuts.update());

    this.popupGrab =
      pointer.grab =
      this.touch.grab =
        new PopupGrab(context, devices, pointer, focus, actions);
    this.moveResize = new MoveResize(context, devices, pointer);
    this.drag = new SeatDrag(context, id, devices, keyboard, keyFeed, focus);

    xkb.watch(devices.keyboard, keyFeed);
    this.global = host.offer(SeatBinding, (binding) => new SeatBinding(binding, this), { key: id });
  }

  setSlaves(slaves: readonly Device[]): void {
    this.devices.slaves.clear();
    for (const slave of slaves) this.devices.slaves.set(slave.id, slave);
    this.scrolling.setPositions(slaves);
    for (const { id } of slaves) this.scrolling.readDirection(id);
    this.tablets.follow(slaves);
    this.touch.slavesChanged();
    this.capabilities.setTouch(this.touch.present);
  }

  handle(event: XiEvent): void {
    const window = this.context.windows.get(event.window) ?? null;
    switch (event.type) {
      case XiType.motion:
        return this.pointer.handleMotion(event, window);
      case XiType.keyPress:
        this.keyboardClaims.keyPressed();
        if (!event.artificial) noteUserTime(this.context, window ?? this.keyboard.focus?.window, event.time);
        return this.drag.running ? undefined : this.keyFeed.handleKey(event, window);
      case XiType.keyRelease:
        return this.drag.running ? undefined : this.keyFeed.handleKey(event, window);
      case XiType.buttonPress:
        if (!isWheelButton(event.detail)) this.pressedIn(window, event.time);
        return this.pointer.handleButton(event, window);
      case XiType.buttonRelease:
        return this.pointer.handleButton(event, window);
      case XiType.enter:
      case XiType.leave:
        if (!window) return;
        this.focus.handleCrossing(event, window);
        return this.pointer.handleCrossing(event, window);
      case XiType.focusIn:
      case XiType.focusOut:
        return window ? this.focus.handleFocus(event, window) : undefined;
      case XiType.touchBegin:
        this.pressedIn(window, event.time);
        return this.touch.handle(event, window);
      case XiType.touchUpdate:
      case XiType.touchEnd:
        return this.touch.handle(event, window);
      case XiType.rawMotion:
        return this.relativeMotion.handleRaw(event);
      case XiType.rawKeyPress:
        return this.drag.handleRawKey(event);
      case XiType.rawKeyRelease:
        return this.keyboardClaims.updateGrab();
      case XiType.rawButtonRelease:
        if (!isWheelButton(event.detail)) void this.keyboardClaims.clicked();
        return this.moveResize.checkButtons();
      default:
        return this.gestures.handle(event, this.pointer.focus);
    }
  }

  windowChanged(window: InputWindow): void {
    this.keyboardClaims.windowChanged(window);
    this.focus.update();
    this.pointer.windowChanged(window);
    this.touch.windowChanged(window);
    this.textEntry.windowChanged(window);
  }

  private pressedIn(window: InputWindow | null, time: number): void {
    noteUserTime(this.context, window, time);
    this.keyboardClaims.pressedIn(window);
  }

  /** Its objects live on, inert, until their clients destroy them. */
  unplug(): void {
    this.global.withdraw();
    this.context.xkb.unwatch(this.devices.keyboard);
    this.popupGrab.dismiss();
    this.pointer.unplug();
    this.focus.drop();
    this.textEntry.unplug();
    this.setSlaves([]);
    this.capabilities.clear();
  }
}
