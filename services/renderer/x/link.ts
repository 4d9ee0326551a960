import type { Actor } from '#shared/actor/actor';
import { reportLostX } from '#shared/actor/run-actor';
import { rect, type Rect } from '#shared/geometry/rect';
import type { Region } from '#shared/geometry/region';
import { Readiness, system, type Watcher } from '#shared/native/system';
import { XcbConnection, type Sequence, type ServerFacts, type Xcb, type XcbExtension } from '../native/xcb';
import { card16, card32, card64, errorCode, eventBytes } from './event';
import { checkingEachRequest } from './synchronize';

const exposeCode = 12;
const genericEventCode = 35;
const presentComplete = 1;
const presentIdle = 2;
const completedNotifyMsc = 1;
const badWindow = 3;
const badDrawable = 9;
const renderBadPicture = 1;

const atomNames = [
  'WM_NORMAL_HINTS',
  '_GTK_FRAME_EXTENTS',
  '_NET_WM_OPAQUE_REGION',
  '_NET_WM_BYPASS_COMPOSITOR',
  '_NET_WM_SYNC_REQUEST_COUNTER',
] as const;

export type AtomName = (typeof atomNames)[number];

export interface XListener {
  exposed(window: number, area: Rect, last: boolean): void;
  /** A `PresentNotifyMSC` has completed. */
  refreshed(window: number, serial: number, microseconds: number, sequence: number): void;
}

/** A region as X's rectangles, from the origin `(x, y)`. It must be within 16 bits of that. */
export function rectanglesOf(region: Region, x = 0, y = 0): Int16Array {
  const rectangles = new Int16Array(region.length);
  for (let at = 0; at < region.length; at += 4) {
    rectangles[at] = region[at] - x;
    rectangles[at + 1] = region[at + 1] - y;
    rectangles[at + 2] = region[at + 2] - region[at];
    rectangles[at + 3] = region[at + 3] - region[at + 1];
  }
  return rectangles;
}

/** The renderer's X connection. Everything that must be in step with a frame goes down it. */
export class XLink {
  readonly xcb: Xcb;
  readonly facts: ServerFacts;
  readonly atoms: Readonly<Record<AtomName, number>>;
  readonly present: XcbExtension | null;
  readonly hasSync: boolean;
  listener: XListener | null = null;
  /** By window: who hears that X has finished with a presented pixmap. */
  readonly idleListeners = new Map<number, (serial: number) => void>();
  private readonly render: XcbExtension;
  private readonly fences: { readonly sequence: Sequence; readonly then: () => void }[] = [];
  private readonly watcher: Watcher;
  private probedErrors: number | null = null;

  constructor(private readonly actor: Actor) {
    const xcb = connect(actor.config.display);
    this.xcb = actor.config.synchronize
      ? checkingEachRequest(xcb, (caller) => this.reportError(caller))
      : xcb;
    this.facts = xcb.describe();
    const atoms = atomNames.map((name) => xcb.intern_atom(0, name.length, Buffer.from(name)));
    const render = xcb.extension('RENDER');
    if (!render || !xcb.extension('SHAPE'))
      throw new Error(`the X server lacks ${render ? 'SHAPE' : 'RENDER'}, which is required`);
    this.render = render;
    this.present = xcb.extension('Present');
    this.hasSync = xcb.extension('SYNC') !== null;
    const handshakes = [xcb.render_query_version(0, 11)];
    if (this.present) handshakes.push(xcb.present_query_version(1, 0));
    if (this.hasSync) handshakes.push(xcb.sync_initialize(3, 1));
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
  fence(then: () => void): void {
    this.fences.push({ sequence: this.xcb.get_input_focus(), then });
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
    if (this.fences.length === 0) return received;
    while (this.fences.length > 0 && this.xcb.isAnswered(this.fences[0].sequence)) {
      const [{ then }] = this.fences.splice(0, 1);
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
      this.listener?.exposed(card32(4), area, card16(16) === 0);
    } else if (code === genericEventCode && eventBytes[1] === this.present?.majorOpcode) {
      const type = card16(8);
      if (type === presentIdle) this.idleListeners.get(card32(16))?.(card32(20));
      else if (type === presentComplete && eventBytes[10] === completedNotifyMsc)
        this.listener?.refreshed(card32(16), card32(20), card64(24), card64(36));
    }
  }

  private reportError(caller: string): void {
    if (this.probedErrors !== null) return void this.probedErrors++;
    const code = eventBytes[1];
    const report = `code ${code} from request ${eventBytes[10]}.${card16(8)} with value 0x${card32(4).toString(16)}${caller}`;
    // The bridge, or anyone else, may destroy a window at any moment, and its picture with it.
    const windowHasGone = [badWindow, badDrawable, this.render.firstError + renderBadPicture].includes(code);
    if (windowHasGone) this.actor.log.debug?.(`a window has gone: ${report}`);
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
