// Devices of Xorg's inputtest driver. The layouts are those of xf86-input-inputtest-protocol.h.
import { connect } from 'node:net';
import type { Size } from '#shared/geometry/rect';

enum Message {
  version,
  sync,
  motion,
  proximity,
  button,
  key,
  touch,
  pinch,
  swipe,
}

/** Values by axis: 0 and 1 are the position, 2 and 3 scroll, and 4 is pressure. */
export type Axes = Record<number, number>;
export type Phase = 'begin' | 'update' | 'end' | 'cancel';

/** XInput numbers each kind's begin, update and end events in a row. */
const phaseOffsets = { begin: 0, update: 1, end: 2, cancel: 2 };
const touchBegin = 18;
const pinchBegin = 27;
const swipeBegin = 30;

function message(type: Message, words: number[], tail = Buffer.alloc(0)) {
  const head = Uint32Array.of(8 + 4 * words.length + tail.length, type, ...words);
  return Buffer.concat([Buffer.from(head.buffer), tail]);
}

function valuators(axes: Axes, unaccelerated?: Axes) {
  const bytes = Buffer.alloc(1040);
  bytes.writeUInt32LE(unaccelerated ? 1 : 0);
  for (const [key, value] of Object.entries(axes)) {
    const axis = Number(key);
    bytes[4 + (axis >> 3)] |= 1 << (axis & 7);
    bytes.writeDoubleLE(value, 16 + 8 * axis);
    bytes.writeDoubleLE(unaccelerated?.[axis] ?? 0, 528 + 8 * axis);
  }
  return bytes;
}

/** Each action resolves once the server has handled it. */
class Device {
  private readonly socket;
  private readonly waiting: (() => void)[] = [];

  constructor(
    path: string,
    /** What absolute axes span. Update it after resizing the screen. */
    public screen: Size,
  ) {
    let unread = Buffer.alloc(0);
    this.socket = connect(path).on('error', () => {});
    this.socket.on('data', (bytes) => {
      unread = Buffer.concat([unread, bytes]);
      while (unread.length >= 4 && unread.length >= unread.readUInt32LE(0)) {
        unread = unread.subarray(unread.readUInt32LE(0));
        this.waiting.shift()();
      }
    });
  }

  greet() {
    return this.ask(message(Message.version, [1 | (1 << 16)]));
  }

  close() {
    this.socket.destroy();
  }

  protected send(type: Message, words: number[], tail?: Buffer) {
    return this.ask(Buffer.concat([message(type, words, tail), message(Message.sync, [])]));
  }

  /** From pixels on the root window. */
  protected absolute(x: number, y: number): Axes {
    return { 0: (x * 0x10000) / this.screen.width, 1: (y * 0x10000) / this.screen.height };
  }

  private ask(bytes: Buffer) {
    this.socket.write(bytes);
    return new Promise<void>((resolve) => this.waiting.push(resolve));
  }
}

export class Keyboard extends Device {
  /** X keycodes: evdev's plus 8. */
  press(keycode: number) {
    return this.send(Message.key, [keycode, 1]);
  }

  release(keycode: number) {
    return this.send(Message.key, [keycode, 0]);
  }
}

export class Mouse extends Device {
  moveBy(x: number, y: number, unaccelerated = { x, y }) {
    const raw = { 0: unaccelerated.x, 1: unaccelerated.y };
    return this.send(Message.motion, [0, 0], valuators({ 0: x, 1: y }, raw));
  }

  /** A notch is 120. */
  scroll({ x = 0, y = 0 }) {
    return this.send(Message.motion, [0, 0], valuators({ ...(x && { 2: x }), ...(y && { 3: y }) }));
  }

  press(button = 1) {
    return this.send(Message.button, [0, button, 1, 0], valuators({}));
  }

  release(button = 1) {
    return this.send(Message.button, [0, button, 0, 0], valuators({}));
  }
}

export class Touchpad extends Mouse {
  pinch(phase: Phase, { fingers = 2, x = 0, y = 0, scale = 1, angle = 0 } = {}) {
    return this.gesture(Message.pinch, pinchBegin, phase, fingers, [x, y, x, y, scale, angle]);
  }

  swipe(phase: Phase, { fingers = 3, x = 0, y = 0 } = {}) {
    return this.gesture(Message.swipe, swipeBegin, phase, fingers, [x, y, x, y]);
  }

  private gesture(type: Message, begin: number, phase: Phase, fingers: number, values: number[]) {
    const words = [(begin + phaseOffsets[phase]) | (fingers << 16), Number(phase === 'cancel')];
    return this.send(type, words, Buffer.from(Float64Array.from(values).buffer));
  }
}

export class Touchscreen extends Device {
  private readonly fingers = new Map<number, Axes>();

  down(finger: number, x: number, y: number) {
    return this.touch(finger, 'begin', this.absolute(x, y));
  }

  move(finger: number, x: number, y: number) {
    return this.touch(finger, 'update', this.absolute(x, y));
  }

  up(finger: number) {
    return this.touch(finger, 'end', this.fingers.get(finger));
  }

  private touch(finger: number, phase: Phase, axes: Axes) {
    this.fingers.set(finger, axes);
    return this.send(Message.touch, [finger, touchBegin + phaseOffsets[phase]], valuators(axes));
  }
}

/** Pressure runs from 0 to 1. */
export class Pen extends Device {
  private axes: Axes = {};

  approach(x: number, y: number) {
    return this.send(Message.proximity, [1, 0], this.update(this.absolute(x, y), 0));
  }

  moveTo(x: number, y: number, pressure = 0) {
    return this.send(Message.motion, [1, 0], this.update(this.absolute(x, y), pressure));
  }

  /** Button 1 is the tip. */
  press(button = 1, pressure = 0.5) {
    return this.send(Message.button, [1, button, 1, 0], this.update(this.axes, pressure));
  }

  release(button = 1) {
    return this.send(Message.button, [1, button, 0, 0], this.update(this.axes, 0));
  }

  withdraw() {
    return this.send(Message.proximity, [0, 0], valuators(this.axes));
  }

  private update(position: Axes, pressure: number) {
    return valuators((this.axes = { ...position, 4: pressure * 1000 }));
  }
}
