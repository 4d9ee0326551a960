import { system } from '#shared/native/system';
import type { ClientId } from '#shared/wire/ref';
import { atomName, Predefined } from '#shared/x/atoms';
import { currentTime, none } from '#shared/x/connection';
import type { XEvent } from '#shared/x/events';
import { getWords, setWords } from '#shared/x/properties';
import { isEarlier } from '#shared/x/server-clock';
import type { Content } from '../selection';
import { findRoute, withTextForms } from '../text/text-types';
import { transcodingSink } from '../text/transcoding-sink';
import { pourFromPipe } from '../transfer/pipes';
import { TransferFailed, type Sink } from '../transfer/sink';
import { Transfer } from '../transfer/transfers';
import { PropertySink, type Answer, type Destination } from './property-sink';
import type { XContext } from './x-context';

/** X takes a time that is over 24 days old for the future, and ignores a request that names it. */
const oldestTimeMs = 2 ** 30;

/** Owns one X selection for a Wayland program, and answers requests as ICCCM section 2 says. */
export class SelectionServer {
  readonly window: number;
  /** When we last took the selection. */
  time = currentTime;
  private content: Content | null = null;
  private owns = false;
  /** When we took it from someone else. */
  private ownedSince = currentTime;
  private readonly transfers = new Map<string, Transfer>();
  /** The newest reply still to be sent for each requestor, target and time. */
  private readonly replies = new Map<string, Promise<void>>();

  constructor(
    private readonly context: XContext,
    private readonly selection: number,
    private readonly hasLastingWindow: (client: ClientId) => boolean,
  ) {
    const { x } = context;
    this.window = x.createHiddenWindow();
    x.on('SelectionRequest', (request) => {
      if (request.owner === this.window) void this.reply(request);
    });
  }

  /** Takes the selection, even if we have it: that is how X programs learn that it has changed. */
  claim(content: Content, time: number): void {
    if (!this.owns) this.ownedSince = time;
    this.owns = true;
    this.content = content;
    this.time = time;
    this.context.x.setSelectionOwner(this.selection, this.window, time);
  }

  /** With the time of our claim, this can't disown a program that has taken the selection since. */
  release(now = this.time): void {
    const age = Math.min((now - this.time) >>> 0, oldestTimeMs);
    if (this.owns) this.context.x.setSelectionOwner(this.selection, none, (now - age) >>> 0);
    this.lost();
  }

  /** Refuses all requests from now on. */
  withdraw(): void {
    this.content = null;
  }

  lost(): void {
    this.owns = false;
    this.content = null;
  }

  /** A refusal names no property, so only their order tells the replies to like requests apart. */
  private async reply(request: XEvent<'SelectionRequest'>): Promise<void> {
    const { requestor, target, time } = request;
    // Programs older than ICCCM name no property.
    const property = request.property || target;
    const key = `${requestor} ${target} ${time}`;
    const ready = [this.answer(request, { window: requestor, property }), this.replies.get(key)] as const;
    const sent = Promise.all(ready).then(([answer]) =>
      this.context.x.sendSelectionNotify(request, answer === 'refused' ? none : property),
    );
    this.replies.set(key, sent);
    await sent;
    if (this.replies.get(key) === sent) this.replies.delete(key);
  }

  private async answer(request: XEvent<'SelectionRequest'>, destination: Destination): Promise<Answer> {
    const { content, context } = this;
    if (!content || (await this.isTooEarly(request.time))) return 'refused';
    if (request.target !== context.atoms.MULTIPLE) return this.convert(content, request.target, destination);
    return request.property === none ? 'refused' : this.convertEach(content, destination);
  }

  /** After 24 days of owning, a new time compares as earlier too. Only the present time tells them apart. */
  private async isTooEarly(time: number): Promise<boolean> {
    const { ownedSince } = this;
    if (time === currentTime || !isEarlier(time, ownedSince)) return false;
    const now = await this.context.clock.now();
    return ((now - time) | 0) > (now - ownedSince) >>> 0;
  }

  private async convertEach(content: Content, { window, property }: Destination): Promise<Answer> {
    const { x, atoms } = this.context;
    const pairs = await getWords(x, window, property);
    if (pairs.length === 0 || pairs.length % 2 !== 0) return 'refused';
    // A source that writes one thing at a time can't start the next before the requestor has taken this.
    let incremental = false;
    for (let at = 0; at < pairs.length; at += 2) {
      const destination = { window, property: pairs[at + 1] };
      // X has checked the request's own property, but not those in the list.
      const isAtom = (await atomName(x, destination.property)) !== null;
      const answer: Answer = isAtom
        ? await this.convert(content, pairs[at], destination, incremental)
        : 'refused';
      if (answer === 'refused') pairs[at] = none;
      incremental ||= answer === 'incremental';
    }
    return this.storeWords({ window, property }, atoms.ATOM_PAIR, pairs);
  }

  private async convert(
    content: Content,
    target: number,
    destination: Destination,
    incremental = false,
  ): Promise<Answer> {
    const { atoms } = this.context;
    // A requestor that uses a property again has given up on what was coming there.
    this.transfers.get(`${destination.window} ${destination.property}`)?.stop('the X requestor has given up');
    if (target === atoms.TARGETS) {
      const types = await this.context.atomsOf(withTextForms(content.mimeTypes));
      const targets = new Set([atoms.TARGETS, atoms.TIMESTAMP, atoms.MULTIPLE, ...types]);
      return this.storeWords(destination, Predefined.ATOM, [...targets]);
    }
    if (target === atoms.TIMESTAMP) return this.storeWords(destination, Predefined.INTEGER, [this.time]);
    // A Wayland source deletes by itself, when it hears that a move has finished.
    if (target === atoms.DELETE && this.selection === atoms.XdndSelection)
      return this.storeWords(destination, atoms.NULL, []);
    return this.stream(content, target, destination, incremental);
  }

  /** X may lack the memory, and only a stored answer may be confirmed. */
  private async storeWords(
    { window, property }: Destination,
    type: number,
    words: number[],
  ): Promise<Answer> {
    const { x } = this.context;
    return (await x.attempt(() => setWords(x, window, property, type, words))) ? 'whole' : 'refused';
  }

  private async stream(
    content: Content,
    target: number,
    destination: Destination,
    incremental: boolean,
  ): Promise<Answer> {
    const { context } = this;
    const wanted = await context.typeOf(target);
    const route = findRoute(wanted, content.mimeTypes);
    if (!route) return 'refused';
    const transfer = new Transfer();
    const sink = new PropertySink(
      context,
      destination,
      wanted === 'TEXT' ? context.atoms.UTF8_STRING : target,
      transfer,
    );
    const key = `${destination.window} ${destination.property}`;
    this.transfers.set(key, transfer);
    if (incremental) sink.beginIncremental();

    const { type, conversion } = route;
    const inlet = conversion ? transcodingSink(conversion.from, conversion.to, sink) : sink;
    const send = (fd: number): void => content.send(type, fd);
    void context.transfersToX
      .run(
        () => pourFromPipe(context.x.actor.descriptors, send, this.unlessOwnerDies(content, inlet), transfer),
        transfer,
      )
      .then(() => this.transfers.get(key) === transfer && this.transfers.delete(key));
    return sink.answer;
  }

  /**
   * A program's death closes its pipe just as the end of its data does. One with a window outlives its pastes, so
   * its having gone tells them apart. A tool may leave as soon as it has written.
   */
  private unlessOwnerDies({ client }: Content, sink: Sink): Sink {
    if (client === null || !this.hasLastingWindow(client)) return sink;
    const slot = this.context.x.actor.clients.slot(client);
    return {
      write: (bytes) => sink.write(bytes),
      async end() {
        if (!slot.connected || system.hasHungUp(slot.socket))
          throw new TransferFailed('the Wayland owner has gone');
        await sink.end();
      },
    };
  }
}
