import { WlTouch } from '#protocols/wayland';
import { samePoint, type Point } from '#shared/geometry/rect';
import type { NewId } from '#shared/wayland/resource';
import type { ClientId } from '#shared/wire/ref';
import { ByClient } from '../by-client';
import type { Capture, InputGrab, Press } from '../seat/press';
import type { MasterPair } from '../seat/master-pair';
import type { SerialLog } from '../seat/serial-log';
import { Placement, type InputWindow, type InputWindows } from '../windows';
import { XiType, type XiEvent } from '../x/xi-event';

export class TouchBinding extends WlTouch {
  constructor(
    id: NewId,
    private readonly touch: Touch,
  ) {
    super(id);
    touch.welcome(this);
  }

  protected override cleanUp(): void {
    this.touch.bindings.delete(this);
  }
}

interface Finger {
  /** X's ids only grow, but clients use ours as indices. */
  readonly id: number;
  readonly device: number;
  readonly serial: number;
  readonly placement: Placement;
  /** Those who saw it go down. */
  readonly bindings: readonly TouchBinding[];
  readonly origin: Point;
  root: Point;
  /** Where on the surface the client takes it to be. */
  told: Point;
  capture: Capture | null;
}

/** The fingers on a seat's touchscreens. Each stays with the surface that it came down on. */
export class Touch {
  readonly bindings = new ByClient<TouchBinding>();
  grab: InputGrab | null = null;
  /** By X's id. */
  private readonly fingers = new Map<number, Finger>();
  private time = 0;

  constructor(
    private readonly devices: MasterPair,
    private readonly serials: SerialLog,
    private readonly windows: InputWindows,
  ) {}

  get count(): number {
    return this.fingers.size;
  }

  /** A `wl_touch` that is older than the seat's present touch capability stays silent. */
  welcome(binding: TouchBinding): void {
    if (this.present) this.bindings.add(binding);
  }

  handle(event: XiEvent, window: InputWindow | null): void {
    this.time = event.time;
    window?.locateBy(event);
    if (event.type === XiType.touchBegin) return this.begin(event, window);
    const finger = this.fingers.get(event.detail);
    if (!finger) return;
    const lifted = event.type === XiType.touchEnd;
    finger.root = { x: event.rootX, y: event.rootY };
    if (finger.capture) finger.capture.moved(finger.root, this.time);
    else if (lifted || !finger.bindings[0]?.client.congested) this.move(finger);
    if (lifted) this.lift(event.detail, finger);
  }

  windowChanged(window: InputWindow): void {
    for (const [touch, finger] of this.fingers) {
      if (finger.placement.window !== window) continue;
      if (finger.placement.refresh()) {
        if (!finger.capture) this.move(finger);
        continue;
      }
      // X sends nothing more of a touch whose window has gone.
      if (!finger.capture) this.lift(touch, finger);
      else if (!window.scene) this.abandon(touch, finger);
    }
  }

  slavesChanged(): void {
    for (const [touch, finger] of this.fingers) {
      if (!this.devices.slaves.has(finger.device)) this.abandon(touch, finger);
    }
    if (!this.present) this.bindings.clear();
  }

  findPress(client: ClientId, matches: (serial: number) => boolean): Press | null {
    for (const [touch, finger] of this.fingers) {
      if (!matches(finger.serial) || finger.capture || finger.placement.surface.clientId !== client) continue;
      const capture = (capture: Capture): (() => void) => {
        finger.capture = capture;
        this.cancelFor(finger);
        return () => this.fingers.delete(touch);
      };
      return { button: null, origin: finger.origin, root: finger.root, time: this.time, capture };
    }
    return null;
  }

  get present(): boolean {
    return [...this.devices.slaves.values()].some(({ kind }) => kind === 'touchscreen');
  }

  private begin(event: XiEvent, eventWindow: InputWindow | null): void {
    const { devices, serials, windows, grab } = this;
    const { rootX, rootY, detail: touch, source: device } = event;
    if (devices.slaves.get(device)?.kind !== 'touchscreen') return;
    if (devices.pointerGrabs.active) devices.xi.acceptTouch(devices.pointer, touch, event.window);
    // Under a popup's grab, X reports every touch on the root window.
    const window = eventWindow ?? windows.newestAt(rootX, rootY);
    const target = window?.targetAt(rootX, rootY);
    if (!window || !target || grab?.admits(target.surface) === false) return grab?.dismiss();

    const { surface } = target;
    const placement = new Placement(window, target);
    const serial = serials.issueForAction(surface.clientId, this.time);
    const bindings = [...this.bindings.of(surface.clientId)];
    const id = this.freeId();
    const root = { x: rootX, y: rootY };
    const told = { x: placement.surfaceX(rootX), y: placement.surfaceY(rootY) };
    this.fingers.set(touch, {
      id,
      device,
      serial,
      placement,
      bindings,
      origin: root,
      root,
      told,
      capture: null,
    });
    for (const binding of bindings) {
      binding.sendDown(serial, this.time, surface, id, told.x, told.y);
      binding.sendFrame();
    }
  }

  /** Either the finger or its surface may have moved. */
  private move(finger: Finger): void {
    const { id, placement, root } = finger;
    const position = { x: placement.surfaceX(root.x), y: placement.surfaceY(root.y) };
    if (samePoint(position, finger.told)) return;
    finger.told = position;
    for (const binding of finger.bindings) {
      binding.sendMotion(this.time, id, position.x, position.y);
      binding.sendFrame();
    }
  }

  private lift(touch: number, finger: Finger): void {
    this.fingers.delete(touch);
    if (finger.capture) return finger.capture.ended(true, this.time);
    const serial = this.serials.issue(finger.placement.surface.clientId, this.time);
    for (const binding of finger.bindings) {
      binding.sendUp(serial, this.time, finger.id);
      binding.sendFrame();
    }
  }

  private abandon(touch: number, finger: Finger): void {
    this.fingers.delete(touch);
    if (finger.capture) finger.capture.ended(false, this.time);
    else this.cancelFor(finger);
  }

  /** Wayland can only cancel all of a client's fingers at once. */
  private cancelFor({ bindings, placement }: Finger): void {
    for (const binding of bindings) binding.sendCancel();
    for (const [touch, finger] of this.fingers) {
      const sameClient = finger.placement.surface.clientId === placement.surface.clientId;
      if (sameClient && !finger.capture) this.fingers.delete(touch);
    }
  }

  private freeId(): number {
    const taken = new Set([...this.fingers.values()].map(({ id }) => id));
    let id = 0;
    while (taken.has(id)) id++;
    return id;
  }
}
