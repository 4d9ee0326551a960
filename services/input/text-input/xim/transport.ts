import { internAtom, internAtoms, Predefined, type Atoms } from '#shared/x/atoms';
import type { XConnection } from '#shared/x/connection';
import { EventMask, type XEvent } from '#shared/x/events';
import { getProperty } from '#shared/x/properties';
import { header } from './messages';
import { card16, card32, padded, Xim } from './packets';

const atomNames = ['_XIM_XCONNECT', '_XIM_PROTOCOL', '_XIM_MOREDATA', '_12TO11_NUDGE'] as const;
const clientMessageBytes = 20;
/** Long messages take turns with this many properties, since some servers can't read two from one. */
const propertyCount = 16;
const appendMode = 2;
const firstNudgeMs = 100;
const lastNudgeMs = 6400;

/** XIM messages to and from one server, carried by client messages and properties. It never waits. */
export class XimTransport {
  closed = false;
  /** Gets each message that is not a reply, without its header. */
  onMessage: (type: Xim, body: Buffer) => void = () => {};

  private readonly window: number;
  private readonly closeHooks: (() => void)[];
  private readonly waiting: { type: Xim; resolve: (body: Buffer | null) => void }[] = [];
  private link: { window: number; atoms: Atoms<(typeof atomNames)[number]>; properties: number[] } | null =
    null;
  private longMessages = 0;
  private nudgeTimer: NodeJS.Timeout | undefined;
  /** Reading a property takes a round trip, which later messages must not overtake. */
  private arrivals = Promise.resolve();
  private fragments: Buffer[] = [];
  private readonly unread = new Map<number, Buffer>();

  constructor(
    private readonly x: XConnection,
    private readonly owner: number,
  ) {
    this.window = x.createHiddenWindow(EventMask.none);
    this.closeHooks = [x.on('DestroyNotify', ({ window }) => window === owner && this.close())];
    x.changeWindowAttributes(owner, { eventMask: EventMask.structureNotify });
  }

  /** Settles with whether the server has answered. */
  async connect(): Promise<boolean> {
    const { x, owner, window } = this;
    const [atoms, ownerState, ...properties] = await Promise.all([
      internAtoms(x, atomNames),
      x.getWindowState(owner),
      ...Array.from({ length: propertyCount }, (_, index) => internAtom(x, `_12TO11_XIM_${index}`)),
    ]);
    if (!ownerState || this.closed) return false;
    x.sendClientMessage(owner, owner, atoms._XIM_XCONNECT, [window]);
    this.nudgeWhileUnanswered(atoms._12TO11_NUDGE);
    return new Promise((resolve) => {
      const stopListening = x.on('ClientMessage', (event) => {
        if (event.window !== window) return;
        if (event.messageType !== atoms._XIM_XCONNECT) return this.receive(event);
        this.link = { window: event.data[0], atoms, properties };
        resolve(true);
      });
      this.closeHooks.push(stopListening, () => resolve(false));
    });
  }

  onClose(hook: () => void): void {
    this.closeHooks.push(hook);
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    clearTimeout(this.nudgeTimer);
    this.x.destroyWindow(this.window);
    for (const hook of this.closeHooks) hook();
    for (const { resolve } of this.waiting.splice(0)) resolve(null);
  }

  send(type: Xim, ...parts: Buffer[]): void {
    if (this.closed || !this.link) return;
    const { window, atoms, properties } = this.link;
    const body = padded(...parts);
    const message = Buffer.concat([card16(type, body.length / 4), body]);
    if (message.length <= clientMessageBytes) {
      this.x.sendClientMessage(window, window, atoms._XIM_PROTOCOL, message);
    } else {
      const property = properties[this.longMessages++ % propertyCount];
      this.x.sendCore('ChangeProperty', appendMode, window, property, Predefined.STRING, 8, message);
      this.x.sendClientMessage(window, window, atoms._XIM_PROTOCOL, [message.length, property]);
    }
  }

  /** A reply's opcode follows its request's. Null means an error, or that the server has gone. */
  ask(type: Xim, ...parts: Buffer[]): Promise<Buffer | null> {
    if (this.closed || !this.link) return Promise.resolve(null);
    this.send(type, ...parts);
    this.nudgeWhileUnanswered(this.link.atoms._12TO11_NUDGE);
    return new Promise((resolve) => this.waiting.push({ type: type + 1, resolve }));
  }

  /**
   * fcitx5 overlooks a message that comes during one of its own round trips, as at its start, until it gets
   * another event. Servers ignore a client message of an unknown type.
   */
  private nudgeWhileUnanswered(messageType: number, afterMs = firstNudgeMs): void {
    clearTimeout(this.nudgeTimer);
    this.nudgeTimer = setTimeout(() => {
      if (this.link && this.waiting.length === 0) return;
      this.x.sendClientMessage(this.owner, this.owner, messageType, []);
      if (afterMs < lastNudgeMs) this.nudgeWhileUnanswered(messageType, afterMs * 2);
    }, afterMs);
  }

  private receive({ format, data, messageType }: XEvent<'ClientMessage'>): void {
    if (format === 32) {
      const [length, property] = data;
      const reading = getProperty(this.x, this.window, property, { remove: true });
      return this.inOrder(async () => this.takeFrom(property, (await reading)?.data, length));
    }
    this.fragments.push(card32(...data));
    if (messageType === this.link?.atoms._XIM_MOREDATA) return;
    const message = Buffer.concat(this.fragments.splice(0));
    this.inOrder(() => Promise.resolve(message));
  }

  /** One read may bring several messages, and the next then none. */
  private takeFrom(property: number, data: Buffer | undefined, length: number): Buffer {
    const bytes = Buffer.concat([this.unread.get(property), data].filter((part) => part !== undefined));
    if (bytes.length > length) this.unread.set(property, bytes.subarray(length));
    else this.unread.delete(property);
    return bytes.subarray(0, length);
  }

  private inOrder(read: () => Promise<Buffer>): void {
    this.arrivals = this.arrivals
      .then(read)
      .then((message) => {
        const { type, body } = header(message);
        this.dispatch(type, body);
      })
      .catch((error: unknown) =>
        this.x.actor.log.debug?.(`bad message from the input method: ${String(error)}`),
      );
  }

  private dispatch(type: Xim, body: Buffer): void {
    if (this.closed) return;
    // An error doesn't say what it answers, so the oldest request takes it.
    if (type === Xim.error) return this.waiting.shift()?.resolve(null);
    const index = this.waiting.findIndex((request) => request.type === type);
    if (index < 0) return this.onMessage(type, body);
    this.waiting.splice(0, index + 1).forEach(({ resolve }, place) => resolve(place === index ? body : null));
  }
}
