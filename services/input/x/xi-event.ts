import type { NotifyDetail, NotifyMode } from '#shared/x/events';
import { packModifiers, type Modifiers } from './modifiers';

export enum XiType {
  deviceChanged = 1,
  keyPress,
  keyRelease,
  buttonPress,
  buttonRelease,
  motion,
  enter,
  leave,
  focusIn,
  focusOut,
  hierarchyChanged,
  propertyChanged,
  rawKeyPress,
  rawKeyRelease,
  rawButtonRelease = 16,
  rawMotion,
  touchBegin,
  touchUpdate,
  touchEnd,
  pinchBegin = 27,
  pinchUpdate,
  pinchEnd,
  swipeBegin,
  swipeUpdate,
  swipeEnd,
}

const fixedOne = 0x10000;
const repeatedOrEmulated = 1 << 16;
const slaveSwitch = 1;

/**
 * A view of the XInput 2 event that is being handled, read where it lies in the connection's buffer.
 * One object serves for all events, so nobody may keep it. Each field is for the types that have it.
 */
export class XiEvent {
  type = XiType.motion;
  /** The master. */
  device = 0;
  time = 0;
  window = 0;
  rootX = 0;
  rootY = 0;
  private bytes: Buffer | null = null;
  private view: DataView = new DataView(new ArrayBuffer(0));
  private at = 0;

  load(bytes: Buffer, at: number): this {
    if (bytes !== this.bytes) this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const { view } = this;
    this.bytes = bytes;
    this.at = at;
    this.type = view.getUint16(at + 8, true);
    this.device = view.getUint16(at + 10, true);
    this.time = view.getUint32(at + 12, true);
    this.window = 0;
    if (hasPosition(this.type)) {
      this.window = view.getUint32(at + 24, true);
      this.rootX = view.getInt32(at + 32, true) / fixedOne;
      this.rootY = view.getInt32(at + 36, true) / fixedOne;
    }
    return this;
  }

  get windowX(): number {
    return this.fixed(40);
  }

  get windowY(): number {
    return this.fixed(44);
  }

  /** The keycode, button, touch id or number of fingers. */
  get detail(): number {
    return this.card32(16);
  }

  /** The slave behind a key, button, motion or touch. */
  get source(): number {
    return this.card16(52);
  }

  /** An auto-repeated key, or a pointer event that the server made from a touch or a scroll. */
  get artificial(): boolean {
    return (this.card32(56) & repeatedOrEmulated) !== 0;
  }

  /** The state just before a key event. */
  get modifiers(): Modifiers {
    return packModifiers(this.card8(60), this.card8(64), this.card8(68), this.card8(79));
  }

  /** An axis of a motion, button or touch event, or NaN if the event leaves it out. */
  axis(number: number): number {
    return this.maskedValue(80 + this.card16(48) * 4, this.card16(50), number, false);
  }

  rawAxis(number: number, accelerated: boolean): number {
    return this.maskedValue(32, this.card16(22), number, !accelerated);
  }

  get crossingSource(): number {
    return this.card16(16);
  }

  get crossingMode(): NotifyMode {
    return this.card8(18);
  }

  get crossingDetail(): NotifyDetail {
    return this.card8(19);
  }

  /** Whether keys go to the window that the pointer enters. */
  get crossingHasFocus(): boolean {
    return this.card8(49) !== 0;
  }

  get crossingHasButtons(): boolean {
    return this.card16(50) > 0 && this.card32(72) !== 0;
  }

  /** Whether `deviceChanged` only says that another slave now drives the master. */
  get isSlaveSwitch(): boolean {
    return this.card8(20) === slaveSwitch;
  }

  get gestureDx(): number {
    return this.fixed(48);
  }

  get gestureDy(): number {
    return this.fixed(52);
  }

  get pinchScale(): number {
    return this.fixed(64);
  }

  get pinchRotation(): number {
    return this.fixed(68);
  }

  get gestureCancelled(): boolean {
    return (this.card32(this.type === XiType.pinchEnd ? 96 : 88) & 1) !== 0;
  }

  /** A bit mask is followed by a value for each set bit, and in raw events by a second such list. */
  private maskedValue(maskAt: number, maskWords: number, number: number, secondList: boolean): number {
    if (number >= maskWords * 32 || !(this.card8(maskAt + (number >> 3)) & (1 << (number & 7)))) return NaN;
    const index = this.bitsSet(maskAt, number) + (secondList ? this.bitsSet(maskAt, maskWords * 32) : 0);
    const at = maskAt + maskWords * 4 + index * 8;
    return (this.card32(at) | 0) + this.card32(at + 4) / 2 ** 32;
  }

  private bitsSet(maskAt: number, below: number): number {
    let count = 0;
    for (let bit = 0; bit < below; bit++) count += (this.card8(maskAt + (bit >> 3)) >> (bit & 7)) & 1;
    return count;
  }

  private card8(offset: number): number {
    return this.view.getUint8(this.at + offset);
  }

  private card16(offset: number): number {
    return this.view.getUint16(this.at + offset, true);
  }

  private card32(offset: number): number {
    return this.view.getUint32(this.at + offset, true);
  }

  private fixed(offset: number): number {
    return this.view.getInt32(this.at + offset, true) / fixedOne;
  }
}

function hasPosition(type: XiType): boolean {
  return (type >= XiType.keyPress && type <= XiType.focusOut) || type >= XiType.touchBegin;
}
