import coreRequests from 'x11/lib/corereqs';
import { errorText } from 'x11/lib/xerrors';
import type { Actor } from '#shared/actor/actor';
import type { XLine } from './dial';
import { keymapNotify } from './events';
import { card16, card32, card8, detail, event } from './layout';

/** Gets an event where it lies in the read buffer, so it must not keep `bytes`. */
export type RawEventListener = (bytes: Buffer, at: number) => void;
/** Gets a whole reply, header included, or null after an X error. */
export type ReplyListener = (reply: Buffer | null) => void;

/** What a connection needs of its thread. */
export type XHost = Pick<
  Actor,
  'log' | 'turn' | 'flushSoon' | 'beforeFlush' | 'receiveWaiting' | 'onFault'
> & {
  readonly service: string;
  readonly config: { readonly synchronize: boolean };
};

interface Expectation {
  readonly sequence: number;
  readonly listener: ReplyListener | null;
  /** With `SYNCHRONIZE`, where the request was made. */
  readonly caller: Error | null;
}

const errorCode = 0;
const replyCode = 1;
const genericEvent = 35;
const packetBytes = 32;
const bulkBytes = 1 << 16;
const mostSpareBytes = 1 << 19;
/** The server reports 16 bits of a sequence number, so it must answer something before they wrap. */
const mostUnanswered = 0xff00;
/** BadWindow and BadDrawable. */
const missingWindowErrors = [3, 9];

const decodeError = event({ code: detail, value: card32, minorOpcode: card16, majorOpcode: card8 });

const ignore = (): void => {};

/** Requests out, and replies, errors and events in, each strictly in the server's order. */
export class XTransport<Host extends XHost = Actor> {
  /** The sequence number of the latest request. */
  lastSent = 0;
  /** The latest request that the server had begun when it sent what is being handled. */
  lastHandled = 0;

  private readonly outgoing: Buffer[] = [];
  private readonly expectations: Expectation[] = [];
  private readonly eventListeners: (RawEventListener | undefined)[] = [];
  private readonly genericListeners: (RawEventListener | undefined)[] = [];
  private lastAsked = 0;
  /** Hears of errors from what `attempt` is sending. */
  private onFailure: ReplyListener | null = null;
  /** The packet that the latest read ended in, and how much of it has come. */
  private partial: Buffer | null = null;
  private partialLength = 0;
  /** Holds each long packet in turn. */
  private spare = Buffer.alloc(0);

  constructor(
    readonly actor: Host,
    private readonly line: XLine,
  ) {
    line.listen((bytes, length) => actor.turn(() => this.receive(bytes, length)));
    line.socket.once(
      'close',
      actor.beforeFlush(() => this.flush()),
    );
  }

  /** Sends what is queued, and hangs up. */
  close(): void {
    this.flush();
    this.line.socket.end();
  }

  /** Queues a request that has no reply. It leaves at the end of the turn. */
  send(request: Buffer): void {
    this.enqueue(request, this.onFailure);
    this.checkIfDue();
  }

  /** Like `send`, for a request that may fail through no fault of ours. Its error is only a debug line. */
  sendUnchecked(request: Buffer): void {
    this.enqueue(request, this.onFailure ?? ignore);
    this.checkIfDue();
  }

  /** Resolves with whether the server carried out everything that `sendRequests` gives to `send`. */
  async attempt(sendRequests: () => void): Promise<boolean> {
    let succeeded = true;
    this.onFailure = () => (succeeded = false);
    try {
      sendRequests();
    } finally {
      this.onFailure = null;
    }
    await this.sync();
    return succeeded;
  }

  /** Queues a request that has a reply. Unlike a promise, `listener` runs before any later event. */
  askThen(request: Buffer, listener: ReplyListener): void {
    this.askBorrowing(request, (reply) => listener(reply && Buffer.from(reply)));
  }

  /** Like `askThen`, for bulk data: the reply is only lent to `listener`. */
  askBorrowing(request: Buffer, listener: ReplyListener): void {
    this.enqueue(request, listener);
    this.lastAsked = this.lastSent;
  }

  ask(request: Buffer): Promise<Buffer | null> {
    return new Promise((resolve) => this.askThen(request, resolve));
  }

  /** Runs `task` once the server has handled all requests so far, and we the events that they caused. */
  afterRoundTrip(task: () => void): void {
    this.askThen(coreRequests.GetInputFocus[0](), task);
  }

  sync(): Promise<void> {
    return new Promise((resolve) => this.afterRoundTrip(() => resolve()));
  }

  /** Resolves with undefined if the connection ends first, after which no reply would ever come. */
  whileOpen<T>(work: Promise<T>): Promise<T | undefined> {
    const { socket } = this.line;
    return new Promise((resolve, reject) => {
      const end = (): void => resolve(undefined);
      if (socket.closed) return end();
      socket.setMaxListeners(0).once('close', end);
      work.then(resolve, reject).finally(() => socket.off('close', end));
    });
  }

  /** Sets the one listener for an event code, such as an extension's `firstEvent + n`. */
  onRawEvent(code: number, listener: RawEventListener): void {
    this.eventListeners[code] = listener;
  }

  /** Sets the one listener for an extension's generic (long) events. */
  onGenericEvent(majorOpcode: number, listener: RawEventListener): void {
    this.genericListeners[majorOpcode] = listener;
  }

  flush(): void {
    if (this.outgoing.length === 0) return;
    const { socket } = this.line;
    // Copies of bulk data would pile up faster than they are collected.
    const bulky = this.outgoing.some((packet) => packet.length > bulkBytes);
    const writes = bulky ? this.outgoing : [Buffer.concat(this.outgoing)];
    if (socket.writable) for (const bytes of writes) socket.write(bytes);
    this.outgoing.length = 0;
  }

  private checkIfDue(): void {
    if (this.actor.config.synchronize || this.lastSent - this.lastAsked >= mostUnanswered)
      this.afterRoundTrip(ignore);
  }

  private enqueue(packet: Buffer, listener: ReplyListener | null): void {
    if (packet.length > this.line.mostRequestBytes) throw new Error(`X request ${packet[0]} is too long`);
    const sequence = ++this.lastSent;
    const caller = this.actor.config.synchronize ? new Error() : null;
    if (listener || caller) this.expectations.push({ sequence, listener, caller });
    this.outgoing.push(packet);
    this.actor.flushSoon();
  }

  private receive(bytes: Buffer, length: number): void {
    // What X reports may follow from a record that still waits, as a click does from a new scene.
    this.actor.receiveWaiting();
    let at = 0;
    while (at < length) {
      const needed = this.partial || length - at < packetBytes ? Infinity : packetLength(bytes, at);
      if (length - at >= needed) {
        this.handlePacket(bytes, at);
        at += needed;
      } else {
        at += this.gather(bytes, at, length);
      }
    }
  }

  /** Collects a packet that spans reads: first its header, which tells its length. Returns the bytes taken. */
  private gather(bytes: Buffer, at: number, end: number): number {
    const packet = (this.partial ??= Buffer.alloc(packetBytes));
    const taken = bytes.copy(packet, this.partialLength, at, end);
    this.partialLength += taken;
    if (this.partialLength < packet.length) return taken;
    if (packetLength(packet, 0) > packet.length) {
      this.partial = this.roomFor(packetLength(packet, 0));
      packet.copy(this.partial);
    } else {
      this.partial = null;
      this.partialLength = 0;
      this.handlePacket(packet, 0);
    }
    return taken;
  }

  private roomFor(length: number): Buffer {
    if (length > mostSpareBytes) return Buffer.allocUnsafeSlow(length);
    if (length > this.spare.length) this.spare = Buffer.allocUnsafeSlow(length);
    return this.spare.subarray(0, length);
  }

  private handlePacket(bytes: Buffer, at: number): void {
    const code = bytes[at] & 0x7f;
    if (code !== keymapNotify) this.lastHandled += (bytes.readUInt16LE(at + 2) - this.lastHandled) & 0xffff;
    try {
      if (code === errorCode || code === replyCode) this.handleAnswer(bytes, at);
      else if (code === genericEvent) this.genericListeners[bytes[at + 1]]?.(bytes, at);
      else this.eventListeners[code]?.(bytes, at);
    } catch (error) {
      this.actor.onFault(error);
    }
  }

  private handleAnswer(bytes: Buffer, at: number): void {
    let expectation: Expectation | undefined;
    while (this.expectations[0]?.sequence <= this.lastHandled) expectation = this.expectations.shift();
    if (expectation?.sequence !== this.lastHandled) expectation = undefined;
    const failed = bytes[at] === errorCode;
    if (failed) this.reportError(bytes, at, expectation);
    expectation?.listener?.(failed ? null : bytes.subarray(at, at + packetLength(bytes, at)));
  }

  private reportError(bytes: Buffer, at: number, expectation: Expectation | undefined): void {
    const { code, value, majorOpcode, minorOpcode } = decodeError(bytes, at);
    const frames = expectation?.caller?.stack?.split(/\n +/).slice(2, 7).join(', ');
    const report =
      `X error in ${this.actor.service}: ${errorText[code] ?? `code ${code}`} ` +
      `from request ${majorOpcode}.${minorOpcode} with value 0x${value.toString(16)}${frames ? `, ${frames}` : ''}`;
    // Whoever waits for a reply learns of the failure, and knows best whether it matters.
    const { log } = this.actor;
    if (expectation?.listener) log.debug?.(report);
    else if (!missingWindowErrors.includes(code)) log.warn(report);
    else this.hasGone(value, (gone) => (gone ? log.debug?.(report) : log.warn(report)));
  }

  /**
   * Anyone may destroy a window at any moment. But an id that no client can have had is our mistake, and so is one
   * that exists after all: it was used too early, or is no window.
   */
  private hasGone(id: number, then: (gone: boolean) => void): void {
    if (id <= this.line.idMask) then(false);
    else this.askBorrowing(coreRequests.GetGeometry[0](id), (reply) => then(reply === null));
  }
}

function packetLength(bytes: Buffer, at: number): number {
  const long = bytes[at] === replyCode || (bytes[at] & 0x7f) === genericEvent;
  return long ? packetBytes + bytes.readUInt32LE(at + 4) * 4 : packetBytes;
}
