import type { Point } from '#shared/geometry/rect';
import { currentTime, none, type XConnection } from '#shared/x/connection';
import { XRequest } from '#shared/x/request';
import { parseDevices, type Device } from './devices';
import { XiEvent, XiType } from './xi-event';

enum Request {
  queryPointer = 40,
  warpPointer,
  changeCursor,
  selectEvents = 46,
  queryVersion,
  queryDevice,
  grabDevice = 51,
  ungrabDevice,
  allowEvents,
}

export const allDevices = 0;
export const allMasters = 1;

const newestMinor = 4;
const asynchronous = 1;
const acceptTouch = 6;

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
    const extension = await x.queryExtension('XInputExtension');
    const request = new XRequest(extension?.majorOpcode ?? 0, Request.queryVersion).card16(2, newestMinor);
    const version = extension && (await x.ask(request));
    if (!version) throw new Error('the X server lacks the XInput 2 extension');
    return new XInput(x, extension.majorOpcode, version.readUInt16LE(10));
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
    private readonly opcode: number,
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
    this.x.onGenericEvent(this.opcode, (bytes, at) => listener(event.load(bytes, at)));
  }

  /** Replaces what we hear of that device on that window. */
  selectEvents(window: number, device: number, types: readonly XiType[]): void {
    const mask = maskOf(types);
    this.x.sendUnchecked(
      this.request(Request.selectEvents)
        .card32(window)
        .card16(1, 0, device, mask.length / 4)
        .bytes(mask),
    );
  }

  queryDevices(then: (devices: Device[]) => void): void {
    this.x.askThen(this.request(Request.queryDevice).card16(allDevices), (reply) => {
      if (reply) then(parseDevices(reply));
    });
  }

  /** Tells whether any of the pointer's buttons is down. */
  queryButtons(device: number, then: (down: boolean) => void): void {
    this.x.askThen(this.request(Request.queryPointer).card32(this.x.root).card16(device), (reply) =>
      then(reply?.subarray(56).some(Boolean) ?? false),
    );
  }

  warpPointer(device: number, root: Point): void {
    const request = this.request(Request.warpPointer).card32(none, this.x.root, 0, 0, 0);
    this.x.sendUnchecked(request.card16(0, Math.floor(root.x), 0, Math.floor(root.y), device));
  }

  changeCursor(device: number, window: number, cursor: number): void {
    this.x.sendUnchecked(this.request(Request.changeCursor).card32(window, cursor).card16(device));
  }

  /** Takes the device, or changes a grab that we hold. */
  grab(
    device: number,
    options: GrabOptions,
    types: readonly XiType[],
    then: (granted: boolean) => void,
  ): void {
    const { window, ownerEvents = false, cursor = none } = options;
    const mask = maskOf(types);
    const request = this.request(Request.grabDevice).card32(window, currentTime, cursor).card16(device);
    request
      .card8(asynchronous, asynchronous, Number(ownerEvents), 0)
      .card16(mask.length / 4)
      .bytes(mask);
    this.x.askThen(request, (reply) => then(reply?.[8] === 0));
  }

  /** Also ends the grab that a button press gave us. */
  ungrab(device: number): void {
    this.x.sendUnchecked(this.request(Request.ungrabDevice).card32(currentTime).card16(device));
  }

  /** A touch that came through a grab stays undecided in the server until this. */
  acceptTouch(device: number, touch: number, grabWindow: number): void {
    const request = this.request(Request.allowEvents).card32(currentTime).card16(device);
    this.x.sendUnchecked(request.card8(acceptTouch, 0).card32(touch, grabWindow));
  }

  private request(request: Request): XRequest {
    return new XRequest(this.opcode, request);
  }
}

function maskOf(types: readonly XiType[]): Uint8Array {
  const mask = new Uint8Array(((Math.max(0, ...types) >> 5) + 1) * 4);
  for (const type of types) mask[type >> 3] |= 1 << (type & 7);
  return mask;
}
