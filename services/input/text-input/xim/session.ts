import type { XConnection } from '#shared/x/connection';
import { InputContext, type ContextListener, type Layout } from './input-context';
import * as read from './messages';
import { attributeIds, card16, padded, shortString, Xim, XimFlag } from './packets';
import { chooseStyle, type Style } from './styles';
import type { XimTransport } from './transport';

const littleEndian = 0x6c;
const keyPressMask = 1;

/** An open input method. */
export class XimSession {
  readonly contexts = new Set<InputContext>();

  static async open(transport: XimTransport, x: XConnection): Promise<XimSession | null> {
    const { config, log } = x.actor;
    let eventMask = keyPressMask;
    transport.onMessage = (type, body) => {
      if (type === Xim.setEventMask) eventMask = read.setEventMask(read.ids(body).rest).forwarded;
    };
    if (!(await transport.connect()) || !(await transport.ask(Xim.connect, card16(littleEndian, 1, 0, 0))))
      return null;

    const opened = await transport.ask(Xim.open, shortString(config.locale));
    if (!opened) return null;
    const { method: id, methodAttributes, contextAttributes: described } = read.openReply(opened);
    const contextAttributes = attributeIds(described);

    // Every method has compound text, and it doesn't depend on either side's locale.
    const encoding = shortString('COMPOUND_TEXT');
    await transport.ask(Xim.encodingNegotiation, padded(card16(id, encoding.length), encoding), card16(0, 0));

    const styleQuery = card16(id, 2, attributeIds(methodAttributes).get('queryInputStyle') ?? 0);
    const styles = await transport.ask(Xim.getImValues, styleQuery);
    if (!styles) return null;
    const offered = read.stylesReply(styles).styles;
    log.debug?.(`the input method offers the styles ${offered.map((bits) => bits.toString(16)).join(' ')}`);
    const style = chooseStyle(config.resources.ximStyles, offered);
    if (style) return new XimSession(x, transport, id, style, contextAttributes, eventMask, styleQuery);
    log.warn(`the input method offers none of the ximStyles: ${config.resources.ximStyles.join(', ')}`);
    return null;
  }

  private constructor(
    readonly x: XConnection,
    readonly transport: XimTransport,
    readonly id: number,
    readonly style: Style,
    readonly attributeIds: ReadonlyMap<string, number>,
    /** The key events that it wants, unless a context is told otherwise. */
    public eventMask: number,
    private readonly styleQuery: Buffer,
  ) {
    transport.onMessage = (type, body) => this.handle(type, body);
  }

  createContext(window: number, layout: Layout, listener: ContextListener): InputContext {
    return new InputContext(this, window, layout, listener);
  }

  /** Settles once the server has read all that we sent. Many ignore XIM_SYNC, but all answer this. */
  async roundTrip(): Promise<boolean> {
    await this.transport.ask(Xim.getImValues, this.styleQuery);
    return !this.transport.closed;
  }

  private handle(type: Xim, body: Buffer): void {
    const { method, context: contextId, rest } = read.ids(body);
    // Even for a context that we have just destroyed: the server holds back all keys until it hears this.
    if (awaitsSyncReply(type, rest)) this.transport.send(Xim.syncReply, card16(method, contextId));
    const context = [...this.contexts].find(({ id }) => id === contextId);
    if (context) context.handle(type, rest);
    else if (type === Xim.setEventMask) this.eventMask = read.setEventMask(rest).forwarded;
  }
}

function awaitsSyncReply(type: Xim, body: Buffer): boolean {
  const hasFlags = type === Xim.forwardEvent || type === Xim.commit;
  return type === Xim.sync || (hasFlags && (read.flagsOf(body).flags & XimFlag.synchronous) !== 0);
}
