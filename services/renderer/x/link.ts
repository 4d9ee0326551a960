import { ftruncateSync } from 'node:fs';
import type { Actor } from '#shared/actor/actor';
import { reportLostX } from '#shared/actor/reports';
import { rect, type Rect } from '#shared/geometry/rect';
import { Readiness, system, type Watcher } from '#shared/native/system';
import { XcbConnection, type Sequence, type ServerFacts, type Xcb, type XcbExtension } from '../native/xcb';
import { card16, card32, errorCode, eventBytes } from './event';
import { ForeignWindows } from './foreign-windows';
import { Present } from './present';
import { zPixmap } from './requests';
import { checkingEachRequest } from './synchronize';

const exposeCode = 12;
const genericEventCode = 35;
const eventMaskAttribute = 1 << 11;
const exposureMask = 1 << 15;
const badWindow = 3;
const badDrawable = 9;
const renderBadPicture = 1;

const atomNames = [
  'WM_NORMAL_HINTS',
  '_GTK_FRAME_EXTENTS',
  '_NET_WM_OPAQUE_REGION',
  '_NET_WM_BYPASS_COMPOSITOR',
  '_NET_WM_SYNC_REQUEST_COUNTER',
  '_VARIABLE_REFRESH',
] as const;

export type AtomName = (typeof atomNames)[number];

/** `last` says that no more Expose events follow for now. */
export type ExposeListener = (area: Rect, last: boolean) => void;

/** The renderer's X connection. Everything that must be in step with a frame goes down it. */
export class XLink {
  readonly xcb: Xcb;
  readonly facts: ServerFacts;
  readonly atoms: Readonly<Record<AtomName, number>>;
  readonly present: Present | null;
  readonly hasSync: boolean;
  readonly foreignWindows: ForeignWindows;
  /** The reply to QueryPictFormats, which shares the handshakes' round trip. */
  readonly pictFormats: Buffer | null;
  private readonly exposeListeners = new Map<number, ExposeListener>();
  private excused = -1;
  private readonly render: XcbExtension;
  private readonly roundTrips: { readonly sequence: Sequence; readonly then: () => void }[] = [];
  private readonly watcher: Watcher;
  private probedErrors: number | null = null;

  constructor(readonly actor: Actor) {
    const xcb = connect(actor.config.display);
    this.xcb = actor.config.synchronize
      ? checkingEachRequest(xcb, (caller) => this.reportError(caller))
      : xcb;
    this.facts = xcb.describe();
    this.foreignWindows = new ForeignWindows(xcb);
    const atoms = atomNames.map((name) => xcb.intern_atom(0, name.length, Buffer.from(name)));
    const render = xcb.extension('RENDER');
    if (!render || !xcb.extension('SHAPE'))
      throw new Error(`the X server lacks ${render ? 'SHAPE' : 'RENDER'}, which is required`);
    this.render = render;
    const present = xcb.extension('Present');
    this.present = present && new Present(this.xcb, present.majorOpcode);
    this.hasSync = xcb.extension('SYNC') !== null;
    const handshakes = [xcb.render_query_version(0, 11)];
    if (present) handshakes.push(xcb.present_query_version(1, 0));
    if (this.hasSync) handshakes.push(xcb.sync_initialize(3, 1));
    this.pictFormats = xcb.awaitReply(xcb.render_query_pict_formats());
    for (const sequence of handshakes) xcb.awaitReply(sequence);
    const entries = atomNames.map((name, index) => [
      name,
      xcb.awaitReply(atoms[index])?.readUInt32LE(8) ?? 0,
    ]);
    this.atoms = Object.fromEntries(entries) as Record<AtomName, number>;

    const receive = (): void => void this.receive(true);
    this.watcher = new system.Watcher(this.facts.fd, () => actor.turn(receive));
    this.watcher.watch(Readiness.readable);
    actor.beforeFlush(() => this.flush());
  }

  /** Runs `then` once the server has carried out every request so far. */
  roundTrip(then: () => void): void {
    this.roundTrips.push({ sequence: this.xcb.get_input_focus(), then });
  }

  /** A copy of `fd` for a request to take. libxcb never closes one that is still queued when the connection breaks. */
  descriptorToSend(fd: number): number {
    const copy = system.duplicate(fd);
    this.actor.descriptors.assign(copy);
    return copy;
  }

  watchExposures(window: number, listener: ExposeListener): void {
    this.exposeListeners.set(window, listener);
    this.xcb.change_window_attributes(window, eventMaskAttribute, Uint32Array.of(exposureMask));
  }

  unwatchExposures(window: number): void {
    this.exposeListeners.delete(window);
  }

  /** Lets a request fail in silence, until another is excused. */
  excuse(sequence: Sequence): void {
    this.excused = sequence;
  }

  /** Whether the server accepts what `requests` sends. It blocks, so it is for start-up. */
  accepts(requests: () => void): boolean {
    this.probedErrors = 0;
    requests();
    this.xcb.awaitReply(this.xcb.get_input_focus());
    this.receive(false);
    const accepted = this.probedErrors === 0;
    this.probedErrors = null;
    return accepted;
  }

  /** While libxcb writes it also reads, and the socket then has nothing left to wake us for. */
  private flush(): void {
    while (this.xcb.flush()) if (!this.receive(false)) return;
    this.watcher.close();
    reportLostX();
  }

  /** Returns whether anything had come. */
  private receive(mayRead: boolean): boolean {
    let received = this.handleEvents(mayRead);
    if (this.roundTrips.length === 0) return received;
    while (this.roundTrips.length > 0 && this.xcb.isAnswered(this.roundTrips[0].sequence)) {
      const [{ then }] = this.roundTrips.splice(0, 1);
      // An Expose that came before the answer must be painted before we report on it.
      this.handleEvents(false);
      this.actor.guard(then);
      received = true;
    }
    return this.handleEvents(false) || received;
  }

  private handleEvents(mayRead: boolean): boolean {
    if (!this.xcb.nextEvent(mayRead, eventBytes)) return false;
    do this.handleEvent();
    while (this.xcb.nextEvent(false, eventBytes));
    return true;
  }

  private handleEvent(): void {
    const code = eventBytes[0] & 0x7f;
    if (code === errorCode) {
      this.reportError('');
    } else if (code === exposeCode) {
      const area = rect(card16(8), card16(10), card16(12), card16(14));
      this.exposeListeners.get(card32(4))?.(area, card16(16) === 0);
    } else if (code === genericEventCode && eventBytes[1] === this.present?.majorOpcode) {
      this.present.handleEvent();
    }
  }

  private reportError(caller: string): void {
    if (this.probedErrors !== null) return void this.probedErrors++;
    // libxcb appends the whole sequence number.
    if (card32(32) === this.excused) return;
    const code = eventBytes[1];
    const report = `code ${code} from request ${eventBytes[10]}.${card16(8)} with value 0x${card32(4).toString(16)}${caller}`;
    const isMissing = [badWindow, badDrawable, this.render.firstError + renderBadPicture].includes(code);
    if (isMissing && this.foreignWindows.hasGone(card32(4)))
      this.actor.log.debug?.(`a window has gone: ${report}`);
    else this.actor.log.warn(`X error in renderer: ${report}`);
  }
}

function connect(display: string): Xcb {
  try {
    return new XcbConnection(display);
  } catch (error) {
    throw new Error(`cannot open X display ${display}`, { cause: error });
  }
}

/** How X can take shared memory: as images to copy, or as pixmaps too. */
export type MemorySharing = 'images' | 'pixmaps' | null;

/** Proxies such as ssh pass on the server's list of extensions, but no descriptors, so only trying MIT-SHM tells. */
export function memorySharingOf(link: XLink): MemorySharing {
  const { xcb, facts } = link;
  const version = facts.local && xcb.extension('MIT-SHM') ? xcb.awaitReply(xcb.shm_query_version()) : null;
  if (!version || (version.readUInt16LE(8) === 1 && version.readUInt16LE(10) < 2)) return null;
  const works = link.accepts(() => {
    const fd = system.createMemoryFile('probe');
    const segment = xcb.generateId();
    ftruncateSync(fd, 4096);
    xcb.shm_attach_fd(segment, fd, 1);
    xcb.shm_detach(segment);
  });
  const [hasPixmaps, pixmapFormat] = [version[1], version[16]];
  return !works ? null : hasPixmaps && pixmapFormat === zPixmap ? 'pixmaps' : 'images';
}

/** A reply whose descriptor was lost on the way would end the connection. */
export function passesDescriptors(link: XLink): boolean {
  return link.facts.local && (!link.xcb.extension('MIT-SHM') || memorySharingOf(link) !== null);
}
