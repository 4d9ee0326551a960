import type { Point } from '#shared/geometry/rect';
import { currentTime, none, type XConnection } from '#shared/x/connection';
import { XExtension } from '#shared/x/extension';
import { bool, bytes, card16, card32, card8, fixed16, list, pad, request, struct } from '#shared/x/layout';
import { deviceInfo, deviceOf, type Device } from './devices';
import { XiEvent, XiType } from './xi-event';

const version = { major: card16, minor: card16 };
const eventMask = { maskWords: card16, mask: bytes() };

const requests = {
  queryPointer: request(
    40,
    { window: card32, device: card16 },
    { _windows: pad(8), x: fixed16, y: fixed16, _modifiers: pad(32), buttons: bytes() },
  ),
  warpPointer: request(41, {
    _source: card32,
    destination: card32,
    _sourceArea: pad(12),
    x: fixed16,
    y: fixed16,
    device: card16,
  }),
  changeCursor: request(42, { window: card32, cursor: card32, device: card16 }),
  selectEvents: request(46, { window: card32, maskCount: card16, _: pad(2), device: card16, ...eventMask }),
  queryVersion: request(47, version, version),
  queryDevice: request(
    48,
    { device: card16 },
    { count: card16, _: pad(22), devices: list(struct(deviceInfo), 'count') },
  ),
  grabDevice: request(
    51,
    {
      window: card32,
      time: card32,
      cursor: card32,
      device: card16,
      mode: card8,
      pairedMode: card8,
      ownerEvents: bool,
      _: pad(1),
      ...eventMask,
    },
    { status: card8 },
  ),
  ungrabDevice: request(52, { time: card32, device: card16 }),
  allowEvents: request(53, {
    time: card32,
    device: card16,
    mode: card8,
    _: pad(1),
    touch: card32,
    grabWindow: card32,
  }),
  getProperty: request(
    59,
    { device: card16, _delete: pad(2), property: card32, _typeAndOffset: pad(8), words: card32 },
    { _typeAndRest: pad(8), count: card32, _format: pad(12), value: bytes('count') },
  ),
};

export const allDevices = 0;
export const allMasters = 1;

const newestMinor = 4;
const asynchronous = 1;
const acceptTouch = 6;
const grabSuccess = 0;

export const keyEvents = [XiType.keyPress, XiType.keyRelease];

export interface GrabOptions {
  readonly window: number;
  /** Whether our other windows still get their own events. */
  readonly ownerEvents?: boolean;
  readonly cursor?: number;
}

/** The XInput 2 requests that we use. Any may fail, because a device can be unplugged at any moment. */
export class XInput {
  static async open(x: XConnection): Promise<XInput> {
    const extension = await XExtension.open(x, 'XInputExtension');
    const version = await extension?.ask(requests.queryVersion, { major: 2, minor: newestMinor });
    if (!extension || !version) throw new Error('the X server lacks the XInput 2 extension');
    return new XInput(x, extension, version.minor);
  }

  readonly hasGestures: boolean;
  /** All that a master pointer can report on this server. */
  readonly pointerEvents = [
    XiType.buttonPress,
    XiType.buttonRelease,
    XiType.motion,
    XiType.enter,
    XiType.leave,
  ];

  private constructor(
    private readonly x: XConnection,
    private readonly extension: XExtension,
    minorVersion: number,
  ) {
    this.hasGestures = minorVersion >= 4;
    if (minorVersion >= 2) this.pointerEvents.push(XiType.touchBegin, XiType.touchUpdate, XiType.touchEnd);
    if (this.hasGestures) {
      this.pointerEvents.push(XiType.pinchBegin, XiType.pinchUpdate, XiType.pinchEnd);
      this.pointerEvents.push(XiType.swipeBegin, XiType.swipeUpdate, XiType.swipeEnd);
    }
  }

  onEvent(listener: (event: XiEvent) => void): void {
    const event = new XiEvent();
    this.x.onGenericEvent(this.extension.majorOpcode, (bytes, at) => listener(event.load(bytes, at)));
  }

  /** Replaces what we hear of that device on that window. */
  selectEvents(window: number, device: number, types: readonly XiType[]): void {
    this.extension.sendUnchecked(requests.selectEvents, { window, maskCount: 1, device, ...maskOf(types) });
  }

  /** Gives those that are enabled. */
  queryDevices(then: (devices: Device[]) => void): void {
    this.extension.askThen(requests.queryDevice, { device: allDevices }, (reply) => {
      if (reply) then(reply.devices.filter(({ enabled }) => enabled).map(deviceOf));
    });
  }

  /** Tells whether any of the pointer's buttons is down, and where it is. */
  queryButtons(device: number, then: (down: boolean, root: Point) => void): void {
    this.extension.askThen(requests.queryPointer, { window: this.x.root, device }, (reply) =>
      then(reply?.buttons.some(Boolean) ?? false, { x: reply?.x ?? 0, y: reply?.y ?? 0 }),
    );
  }

  /** Tells whether a switch among the device's properties is on. */
  queryFlag(device: number, property: number, then: (on: boolean) => void): void {
    this.extension.askThen(requests.getProperty, { device, property, words: 1 }, (reply) =>
      then(Boolean(reply?.value[0])),
    );
  }

  warpPointer(device: number, root: Point): void {
    const [x, y] = [Math.floor(root.x), Math.floor(root.y)];
    this.extension.sendUnchecked(requests.warpPointer, { destination: this.x.root, x, y, device });
  }

  changeCursor(device: number, window: number, cursor: number): void {
    this.extension.sendUnchecked(requests.changeCursor, { window, cursor, device });
  }

  /** Takes the device, or changes a grab that we hold. */
  grab(
    device: number,
    options: GrabOptions,
    types: readonly XiType[],
    then: (granted: boolean) => void,
  ): void {
    const { window, ownerEvents = false, cursor = none } = options;
    const modes = { mode: asynchronous, pairedMode: asynchronous };
    this.extension.askThen(
      requests.grabDevice,
      { window, time: currentTime, cursor, device, ...modes, ownerEvents, ...maskOf(types) },
      (reply) => then(reply?.status === grabSuccess),
    );
  }

  /** Also ends the grab that a button press gave us. */
  ungrab(device: number): void {
    this.extension.sendUnchecked(requests.ungrabDevice, { time: currentTime, device });
  }

  /** A touch that came through a grab stays undecided in the server until this. */
  acceptTouch(device: number, touch: number, grabWindow: number): void {
    this.extension.sendUnchecked(requests.allowEvents, {
      time: currentTime,
      device,
      mode: acceptTouch,
      touch,
      grabWindow,
    });
  }
}

function maskOf(types: readonly XiType[]): { maskWords: number; mask: Buffer } {
  const maskWords = (Math.max(0, ...types) >> 5) + 1;
  const mask = Buffer.alloc(maskWords * 4);
  for (const type of types) mask[type >> 3] |= 1 << (type & 7);
  return { maskWords, mask };
}
