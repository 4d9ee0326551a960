import coreRequests from 'x11/lib/corereqs';
import type { Actor } from '#shared/actor/actor';
import { reportLostX } from '#shared/actor/reports';
import { rect, type Point, type Rect } from '#shared/geometry/rect';
import { messageOf } from '#shared/log';
import { dial, type XLine } from './dial';
import { coreEvents, EventMask, type XEvent, type XEventType } from './events';
import { card32, detail, request } from './layout';
import type { XScreen } from './setup';
import { XTransport, type XHost } from './transport';
import { XidPool } from './xid-pool';

export interface WindowAttributes {
  readonly backgroundPixel?: number;
  readonly borderPixel?: number;
  readonly bitGravity?: number;
  readonly overrideRedirect?: boolean;
  readonly eventMask?: number;
  readonly colormap?: number;
  readonly cursor?: number;
}

export interface WindowOptions extends WindowAttributes {
  /** The root by default. */
  readonly parent?: number;
  /** The parent's by default. Another visual needs a `colormap` and a `borderPixel` too. */
  readonly depth?: number;
  readonly visual?: number;
  readonly inputOnly?: boolean;
}

export enum StackMode {
  above,
  below,
}

export interface WindowChanges extends Partial<Rect> {
  readonly sibling?: number;
  readonly stackMode?: StackMode;
}

export interface WindowState {
  readonly viewable: boolean;
  readonly overrideRedirect: boolean;
  /** The events that this connection has selected. */
  readonly eventMask: number;
  /** Those that any connection has. */
  readonly allEventMasks: number;
}

export interface ExtensionCodes {
  readonly majorOpcode: number;
  readonly firstEvent: number;
  readonly firstError: number;
}

const toWindowManager = EventMask.substructureNotify | EventMask.substructureRedirect;

export const none = 0;
export const currentTime = 0;

const setInputFocus = request(42, { revertTo: detail, window: card32, time: card32 });
const revertToParent = 2;
const zPixmap = 2;
const allPlanes = 0xffffffff;

/** An actor's connection, or the supervisor's. */
export type AnyXConnection = XConnection<XHost>;

/** A connection to the X server, with the core requests. A reply is null after an X error. */
export class XConnection<Host extends XHost = Actor> extends XTransport<Host> {
  readonly screen: XScreen;
  readonly root: number;
  readonly ids: XidPool;
  readonly mostRequestBytes: number;
  /** Whether it goes through TCP, as that of `ssh -X` does. */
  readonly isRemote: boolean;
  private hungUp = false;
  private readonly listeners = new Map<XEventType, Set<(event: never) => void>>();
  private readonly extensions = new Map<string, Promise<ExtensionCodes | null>>();

  /** By default the supervisor hears when the server ends the connection. */
  static async open(actor: Actor, onClosed = reportLostX): Promise<XConnection> {
    const { display } = actor.config;
    const line = await dial(display).catch((error: unknown) => {
      throw new Error(`cannot open X display ${display}: ${messageOf(error)}`);
    });
    line.socket.on('error', (error) => actor.log.debug?.(error.message));
    const x = new XConnection(actor, line);
    line.socket.on('close', () => x.hungUp || onClosed());
    return x;
  }

  constructor(actor: Host, line: XLine) {
    super(actor, line);
    this.screen = line.screen;
    this.root = line.screen.root;
    this.ids = new XidPool(line.idBase, line.idMask);
    this.mostRequestBytes = line.mostRequestBytes;
    this.isRemote = line.socket.remotePort !== undefined;
  }

  override close(): void {
    this.hungUp = true;
    super.close();
  }

  /** Adds a listener, and returns the function that removes it. */
  on<Type extends XEventType>(type: Type, listener: (event: XEvent<Type>) => void): () => void {
    const listeners = this.listeners.get(type) ?? this.startListening(type);
    listeners.add(listener);
    return () => listeners.delete(listener);
  }

  /** Asks only once, so a set-up can send all of its queries in its first round trip. */
  queryExtension(name: string): Promise<ExtensionCodes | null> {
    const codes =
      this.extensions.get(name) ??
      this.askCore<ExtensionCodes & { present: number }>('QueryExtension', name).then((reply) =>
        reply?.present ? reply : null,
      );
    this.extensions.set(name, codes);
    return codes;
  }

  createWindow({ x, y, width, height }: Rect, options: WindowOptions = {}): number {
    const { parent = this.root, depth = 0, visual = 0, inputOnly, ...attributes } = options;
    const window = this.ids.allocate();
    const kind = inputOnly ? 2 : 1;
    this.sendCore(
      'CreateWindow',
      window,
      parent,
      x,
      y,
      width,
      height,
      0,
      depth,
      kind,
      visual,
      given(attributes),
    );
    return window;
  }

  /** A window that is never shown, to own selections and receive properties. */
  createHiddenWindow(eventMask: number = EventMask.propertyChange): number {
    const area = { x: -1, y: -1, width: 1, height: 1 };
    return this.createWindow(area, { inputOnly: true, overrideRedirect: true, eventMask });
  }

  destroyWindow(window: number): void {
    this.sendCore('DestroyWindow', window);
    this.ids.release(window);
  }

  changeWindowAttributes(window: number, attributes: WindowAttributes): void {
    // Another client may have given us any number for a window.
    if (this.ids.has(window)) this.sendCore('ChangeWindowAttributes', window, given(attributes));
    else this.sendCoreUnchecked('ChangeWindowAttributes', window, given(attributes));
  }

  mapWindow(window: number): void {
    this.sendCore('MapWindow', window);
  }

  configureWindow(window: number, changes: WindowChanges): void {
    // A window manager may reparent the sibling at any moment.
    if (changes.sibling) this.sendCoreUnchecked('ConfigureWindow', window, given(changes));
    else this.sendCore('ConfigureWindow', window, given(changes));
  }

  createColormap(visual: number): number {
    const colormap = this.ids.allocate();
    this.sendCore('CreateColormap', colormap, this.root, visual, 0);
    return colormap;
  }

  async getWindowState(window: number): Promise<WindowState | null> {
    type Reply = Record<'mapState' | 'overrideRedirect' | 'myEventMasks' | 'allEventMasks', number>;
    const reply = await this.askCore<Reply>('GetWindowAttributes', window);
    return (
      reply && {
        viewable: reply.mapState === 2,
        overrideRedirect: reply.overrideRedirect !== 0,
        eventMask: reply.myEventMasks,
        allEventMasks: reply.allEventMasks,
      }
    );
  }

  /** The position is within the parent. */
  async getGeometry(window: number): Promise<(Rect & { depth: number }) | null> {
    type Reply = Record<'xPos' | 'yPos' | 'width' | 'height' | 'depth', number>;
    const reply = await this.askCore<Reply>('GetGeometry', window);
    return reply && { ...rect(reply.xPos, reply.yPos, reply.width, reply.height), depth: reply.depth };
  }

  /** Whole pixels, in rows that are padded to 32 bits. */
  getImage(drawable: number, { x, y, width, height }: Rect): Promise<{ depth: number; data: Buffer } | null> {
    return this.askCore('GetImage', zPixmap, drawable, x, y, width, height, allPlanes);
  }

  /** The children come bottom first. */
  queryTree(window: number): Promise<{ parent: number; children: number[] } | null> {
    return this.askCore('QueryTree', window);
  }

  /** `child` is the mapped child of `to` that has the point, if any. */
  async translateCoordinates(
    from: number,
    to: number,
    { x, y }: Point,
  ): Promise<(Point & { child: number }) | null> {
    type Reply = Record<'destX' | 'destY' | 'child', number>;
    const reply = await this.askCore<Reply>('TranslateCoordinates', from, to, x, y);
    return reply && { x: reply.destX, y: reply.destY, child: reply.child };
  }

  /** X refuses the focus to a window that is not on the screen, and then nothing happens. */
  setInputFocus(window: number, time: number): void {
    this.sendUnchecked(setInputFocus.pack({ revertTo: revertToParent, window, time }));
  }

  async getInputFocus(): Promise<number> {
    return (await this.askCore<{ focus: number }>('GetInputFocus'))?.focus ?? none;
  }

  setSelectionOwner(selection: number, owner: number, time: number): void {
    this.sendCore('SetSelectionOwner', owner, selection, time);
  }

  async getSelectionOwner(selection: number): Promise<number> {
    return (await this.askCore<number>('GetSelectionOwner', selection)) ?? none;
  }

  convertSelection(
    requestor: number,
    selection: number,
    target: number,
    property: number,
    time: number,
  ): void {
    this.sendCore('ConvertSelection', requestor, selection, target, property, time);
  }

  /** Answers a request for a selection. `property` is `none` to refuse. */
  sendSelectionNotify(request: XEvent<'SelectionRequest'>, property: number): void {
    const { time, requestor, selection, target } = request;
    const event = { name: 'SelectionNotify', time, requestor, selection, target, property };
    this.sendCoreUnchecked('SendEvent', requestor, 0, EventMask.none, event);
  }

  /** Sends up to five words, or twenty bytes, about `window`. With no `eventMask`, they go to `destination`'s creator. */
  sendClientMessage(
    destination: number,
    window: number,
    type: number,
    data: readonly number[] | Buffer,
    eventMask: number = EventMask.none,
  ): void {
    const format = Buffer.isBuffer(data) ? 8 : 32;
    const event = { name: 'ClientMessage', format, wid: window, message_type: type, data };
    this.sendCoreUnchecked('SendEvent', destination, 0, eventMask, event);
  }

  /** Sends a client message the way that EWMH asks for. */
  tellWindowManager(window: number, type: number, data: readonly number[]): void {
    this.sendClientMessage(this.root, window, type, data, toWindowManager);
  }

  /** ICCCM's way to put one managed window just above another, which X doesn't take for its sibling. */
  askToStackAbove(window: number, sibling: number): void {
    const siblingAndStackMode = 0x60;
    const event = {
      name: 'ConfigureRequest',
      parent: this.root,
      wid: window,
      sibling,
      stackMode: StackMode.above,
      mask: siblingAndStackMode,
    };
    this.sendCoreUnchecked('SendEvent', this.root, 0, toWindowManager, event);
  }

  /** Any core request without a reply, with the arguments of the `x11` package's `docs/core-requests.md`. */
  sendCore(name: string, ...args: unknown[]): void {
    this.send(coreRequests[name][0](...args));
  }

  /** Likewise for one that may fail through no fault of ours. */
  sendCoreUnchecked(name: string, ...args: unknown[]): void {
    this.sendUnchecked(coreRequests[name][0](...args));
  }

  /** Likewise for one with a reply, whose shape the caller declares. */
  async askCore<Reply>(name: string, ...args: unknown[]): Promise<Reply | null> {
    const [pack, unpack] = coreRequests[name];
    const reply = await this.ask(pack(...args));
    return reply && (unpack(reply.subarray(8), reply[1]) as Reply);
  }

  private startListening(type: XEventType): Set<(event: never) => void> {
    const listeners = new Set<(event: never) => void>();
    const [code, decode] = coreEvents[type];
    this.onRawEvent(code, (bytes, at) => {
      const event = { type, synthetic: bytes[at] >= 0x80, ...decode(bytes, at) };
      for (const listener of listeners) listener(event as never);
    });
    this.listeners.set(type, listeners);
    return listeners;
  }
}

/** The package would send a value for a key that is present but undefined. */
function given(values: object): Record<string, number> {
  const entries = Object.entries(values).filter(([, value]) => value !== undefined);
  return Object.fromEntries(entries.map(([name, value]) => [name, Number(value)]));
}
