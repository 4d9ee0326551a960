import { closeSync } from 'node:fs';
import { nowMilliseconds } from '#shared/clock';
import type { ClientId } from '#shared/wire/ref';
import { ClipboardSnapshot } from './clipboard-snapshot';
import type { ImpatientClients } from './impatient-clients';
import type { Content, Selection } from './selection';
import { encodingOf, findRoute } from './text/text-types';
import { servePaste } from './transfer/paste';
import { textAtHand } from './types-at-hand';
import { ForeignContent } from './x/foreign-content';
import type { XContext } from './x/x-context';

/** An owner that leaves this soon after we have read its copy did so because it was read. */
const usedUpMs = 500;
/** wl-paste drops its paste if the selection is emptied before its next round trip. */
const lingerMs = 250;

/** One answer of the owner's. */
interface Reading {
  readonly type: string;
  readonly snapshot: ClipboardSnapshot;
  endedAt: number | null;
  /** The user has been elsewhere since, and a program may change its selection without telling anyone. */
  stale: boolean;
  /** The paste that it is serving, which resolves with whether its reader missed it. */
  paste: Promise<boolean> | null;
}

/**
 * Has a selection's text at hand while a client that won't wait for it has the focus.
 *
 * An owner may count its pastes, as `xclip -loops 1` does. So each of its answers serves one paste, and if our
 * reading was its last, we offer that one paste in its place.
 */
export class ReadAhead {
  private reading: Reading | null = null;
  /** How many times the present content has been read. */
  private readings = 0;
  private changes = 0;

  constructor(
    private readonly context: XContext,
    private readonly selection: Selection,
    private readonly impatient: ImpatientClients,
    private readonly hasLastingWindow: (client: ClientId) => boolean,
  ) {
    selection.listeners.add((previous) => this.changed(previous));
    selection.send = (...args) => this.send(...args);
    impatient.listeners.add(() => this.update());
  }

  private changed(previous: Content | null): void {
    const { reading } = this;
    this.reading = null;
    this.readings = 0;
    this.changes++;
    const wasJustRead = reading && nowMilliseconds() - (reading.endedAt ?? Infinity) < usedUpMs;
    if (wasJustRead && previous instanceof ForeignContent && previous.disowned) void this.standIn(reading);
    this.update();
  }

  private update(): void {
    const { content } = this.selection;
    if (!content) return;
    if (!this.impatient.focused.some((client) => client !== content.client)) {
      if (this.reading && !isFromTool(content)) this.reading.stale = true;
      return;
    }
    if (this.mayRead(content)) this.read(content);
  }

  private read(content: Content): void {
    const [type] = textAtHand(content.mimeTypes);
    if (!type || this.reading?.stale === false) return;
    const snapshot = new ClipboardSnapshot(this.context, content, [type]);
    const reading: Reading = (this.reading = { type, snapshot, endedAt: null, stale: false, paste: null });
    this.readings++;
    void snapshot.taken.then(() => (reading.endedAt = nowMilliseconds()));
  }

  /** The tools that count their pastes are left alone where that is possible. */
  private mayRead(content: Content): boolean {
    if (content instanceof ForeignContent) return !(content.isFromTool && content.isPrompt);
    return content.client !== null && this.hasLastingWindow(content.client);
  }

  private send(content: Content, mimeType: string, fd: number, reader: ClientId): void {
    const isText = encodingOf(mimeType) !== null && content.mimeTypes.includes(mimeType);
    const isImpatient = this.impatient.focused.includes(reader);
    // If the answer comes too late, it is there for the user's next try.
    if (isText && isImpatient && content instanceof ForeignContent) this.read(content);
    const { reading } = this;
    if (!isText || !reading || !canServe(reading, mimeType) || !(isImpatient || isFromTool(content)))
      return this.sendDirectly(content, mimeType, fd, reader);

    const { snapshot } = reading;
    const paste = servePaste(this.context.transfersFromX, fd, async (sink, transfer) => {
      await snapshot.taken;
      await (snapshot.mimeTypes.length === 0 && content instanceof ForeignContent
        ? content.pour(mimeType, sink, transfer)
        : snapshot.pour(mimeType, sink));
    });
    // A program that has answered twice doesn't count its pastes.
    if (this.readings > 1 && !isFromTool(content)) return;
    reading.paste = paste;
    void paste.then((missed) => {
      if (missed) reading.paste = null;
      else if (this.reading === reading) this.reading = null;
      this.update();
    });
  }

  private sendDirectly(content: Content, mimeType: string, fd: number, reader: ClientId): void {
    if (!(content instanceof ForeignContent) || !encodingOf(mimeType)) return content.send(mimeType, fd);
    void content.paste(mimeType, fd).then((missed) => missed && this.impatient.mark(reader));
  }

  private async standIn({ snapshot, paste }: Reading): Promise<void> {
    const { selection, changes } = this;
    await snapshot.taken;
    if (paste && !(await paste)) return;
    if (changes !== this.changes || selection.pending || snapshot.mimeTypes.length === 0) return;
    let pasted = false;
    const once: Content = {
      client: null,
      mimeTypes: snapshot.mimeTypes,
      send(mimeType, fd) {
        if (pasted) return closeSync(fd);
        pasted = true;
        snapshot.send(mimeType, fd);
        setTimeout(() => selection.content === once && selection.set(null), lingerMs);
      },
      cancel() {},
    };
    selection.set(once);
  }
}

function canServe({ type, snapshot, endedAt, stale, paste }: Reading, mimeType: string): boolean {
  const failed = endedAt !== null && snapshot.mimeTypes.length === 0;
  return !failed && !stale && !paste && findRoute(mimeType, [type]) !== null;
}

function isFromTool(content: Content): boolean {
  return content instanceof ForeignContent && content.isFromTool;
}
