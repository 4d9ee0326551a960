import { isDeepStrictEqual } from 'node:util';
import { rect, type Point, type Rect } from '#shared/geometry/rect';
import { decodeCompoundText } from '#shared/text/compound-text';
import { none } from '#shared/x/connection';
import { coreStateOf } from '../../x/modifiers';
import type { KeyStroke } from '../key-relay';
import * as read from './messages';
import { card16, card32, packAttributes, Xim, type Attributes } from './packets';
import { PreeditBuffer, type Preedit } from './preedit';
import type { XimSession } from './session';

/** A text field's place in its X window. */
export interface Layout {
  /** The bottom left corner of the cursor. */
  readonly spot: Point;
  /** The visible part of the window. */
  readonly area: Rect;
  readonly scale: number;
  /** The window's, on the root. It isn't sent, but methods work out their list's place only when they are told the spot. */
  readonly corner?: Point;
}

export interface ContextListener {
  commit(text: string): void;
  preedit(preedit: Preedit): void;
  keyReturned(key: number, time: number): void;
}

const keyPress = 2;
const keyRelease = 3;
const keyReleaseMask = 2;
const noText = 1;
const unicodeKeysyms = 0x1000000;
const unlimited = -1;
/** The height of the strip at the window's foot where a method draws off the spot, in surface units. */
const stripHeight = 24;
const anyFont = '-*-*-medium-r-normal--*-120-*-*-*-*-*-*,*';

const packRect = ({ x, y, width, height }: Rect): Buffer => card16(x, y, width, height);

/** Of keysyms, those of Latin-1 and Unicode spell their character. */
function committedText(body: Buffer): string {
  const commit = read.commit(body);
  if ('text' in commit) return decodeCompoundText(commit.text).text;
  const { keysym } = commit;
  const code = keysym <= 0xff ? keysym : keysym - unicodeKeysyms;
  return code >= 0 && code <= 0x10ffff ? String.fromCodePoint(code).replace(/[\p{Cc}\p{Cs}]/u, '') : '';
}

/** What the input method knows of one window. */
export class InputContext {
  /** 0 until the server has made it, and for good if that failed. */
  id = 0;
  private readonly created: Promise<void>;
  private readonly preedit = new PreeditBuffer();
  private eventMask: number | undefined;
  private sentLayout: Layout;
  private placing = false;
  /** While a reset is under way, what comes is left over from the field before. */
  private resets = 0;

  constructor(
    private readonly session: XimSession,
    private readonly window: number,
    private layout: Layout,
    private readonly listener: ContextListener,
  ) {
    const font = Buffer.from(session.x.actor.config.resources.ximFont ?? anyFont, 'latin1');
    const attributes = packAttributes(session.attributeIds, {
      inputStyle: card32(session.style.bits),
      clientWindow: card32(window),
      focusWindow: card32(window),
      ...this.layoutAttributes({ fontSet: Buffer.concat([card16(font.length), font]) }),
    });
    this.sentLayout = layout;
    session.contexts.add(this);
    this.created = session.transport
      .ask(Xim.createIc, card16(session.id, attributes.length), attributes)
      .then((reply) => {
        this.id = reply ? read.ids(reply).context : 0;
      });
  }

  focus(): void {
    this.onceCreated(() => this.send(Xim.setIcFocus));
  }

  blur(): void {
    this.preedit.clear();
    this.onceCreated(async () => {
      this.resets++;
      this.send(Xim.unsetIcFocus);
      await this.ask(Xim.resetIc);
      this.resets--;
    });
  }

  destroy(): void {
    this.session.contexts.delete(this);
    this.onceCreated(() => this.ask(Xim.destroyIc));
  }

  /** Only one change is on its way at a time, so a method that hangs piles up nothing. */
  place(layout: Layout): void {
    this.layout = layout;
    if (this.placing || isDeepStrictEqual(layout, this.sentLayout)) return;
    this.placing = true;
    this.onceCreated(async () => {
      const attributes = packAttributes(this.session.attributeIds, this.layoutAttributes({}));
      this.sentLayout = this.layout;
      await this.ask(Xim.setIcValues, card16(attributes.length, 0), attributes);
      this.placing = false;
      if (this.session.contexts.has(this)) this.place(this.layout);
    });
  }

  /** Settles once the method has read the key, with false if it never got it. */
  async forward({ key, pressed, time, modifiers }: KeyStroke): Promise<boolean> {
    await this.created;
    if (!this.id || !(pressed || (this.eventMask ?? this.session.eventMask) & keyReleaseMask)) return false;
    const header = Buffer.of(pressed ? keyPress : keyRelease, key, 0, 0);
    const windows = card32(time, this.session.x.root, this.window, none);
    this.send(Xim.forwardEvent, card16(0, 0), header, windows, card16(0, 0, 0, 0, coreStateOf(modifiers), 1));
    return this.session.roundTrip();
  }

  /** `body` is what follows the method's and the context's ids. */
  handle(type: Xim, body: Buffer): void {
    switch (type) {
      case Xim.setEventMask:
        this.eventMask = read.setEventMask(body).forwarded;
        return;
      case Xim.forwardEvent: {
        const { eventType, key, time } = read.forwardEvent(body);
        if ((eventType & 0x7f) === keyPress && key >= 8) this.listener.keyReturned(key, time);
        return;
      }
      case Xim.commit:
        if (this.resets === 0) this.listener.commit(committedText(body));
        return;
      case Xim.preeditStart:
        return this.send(Xim.preeditStartReply, card32(unlimited));
      case Xim.preeditDraw:
        return this.draw(body);
      case Xim.preeditCaret: {
        const { position, direction } = read.preeditCaret(body);
        this.preedit.moveCaret(direction, position);
        this.send(Xim.preeditCaretReply, card32(this.preedit.caret));
        return this.showPreedit();
      }
      case Xim.preeditDone:
        this.preedit.clear();
        return this.showPreedit();
      default:
    }
  }

  private draw(body: Buffer): void {
    const { caret, first, replaced, status, text, feedback } = read.preeditDraw(body);
    this.preedit.draw(first, replaced, status & noText ? '' : decodeCompoundText(text).text, feedback, caret);
    this.showPreedit();
  }

  private showPreedit(): void {
    if (this.resets > 0) this.preedit.clear();
    else this.listener.preedit(this.preedit.describe());
  }

  /** Methods that draw nothing at the spot still put their list of candidates there. */
  private layoutAttributes(common: Attributes): Attributes {
    const { name, hasStatusArea } = this.session.style;
    const { spot, area, scale } = this.layout;
    const height = Math.min(Math.round(stripHeight * scale), area.height);
    const top = area.y + area.height - height;
    const statusWidth = hasStatusArea ? area.width >> 2 : 0;
    const strip = rect(area.x + statusWidth, top, area.width - statusWidth, height);
    return {
      preeditAttributes:
        name === 'offTheSpot'
          ? { ...common, area: packRect(strip) }
          : { ...(name === 'overTheSpot' && common), spotLocation: card16(spot.x, spot.y) },
      statusAttributes: hasStatusArea
        ? { ...common, area: packRect(rect(area.x, top, statusWidth, height)) }
        : undefined,
    };
  }

  private onceCreated(task: () => unknown): void {
    void this.created.then(() => this.id && task());
  }

  private send(type: Xim, ...parts: Buffer[]): void {
    this.session.transport.send(type, card16(this.session.id, this.id), ...parts);
  }

  private ask(type: Xim, ...parts: Buffer[]): Promise<Buffer | null> {
    return this.session.transport.ask(type, card16(this.session.id, this.id), ...parts);
  }
}
