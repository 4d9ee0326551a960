import { closeSync } from 'node:fs';
import type { Content } from './selection';
import { bestTextType, encodingOf, findRoute, withTextForms } from './text/text-types';
import { transcodingSink } from './text/transcoding-sink';
import { PipeSink, pourFromPipe } from './transfer/pipes';
import { TransferFailed } from './transfer/sink';
import type { XContext } from './x/x-context';

const mostBytes = 64 << 20;
/** An office suite offers more types of its own, and takes seconds to render them. */
const mostPrivateTypes = 6;

/** The types worth keeping: one form of the text, one of the image, and the rest unless there are many. */
export function typesToSave(offered: readonly string[]): string[] {
  const images = offered.filter((type) => type.startsWith('image/'));
  const others = offered.filter((type) => type.includes('/') && !encodingOf(type) && !images.includes(type));
  const common = others.filter((type) => /^(text|x-special)\//.test(type));
  return [
    bestTextType(offered) ?? [],
    images.find((type) => type === 'image/png') ?? images.slice(0, 1),
    others.length - common.length > mostPrivateTypes ? common : others,
  ].flat();
}

/** A copy of what a Wayland program has on the clipboard, which can stand in for it once it has gone. */
export class ClipboardSnapshot implements Content {
  readonly client = null;
  /** Settles when all has been read that can be. */
  readonly taken: Promise<void>;
  private readonly forms = new Map<string, Buffer>();
  private bytes = 0;
  private cancelled = false;

  constructor(
    private readonly context: XContext,
    source: Content,
  ) {
    this.taken = this.take(source);
  }

  get mimeTypes(): string[] {
    return withTextForms([...this.forms.keys()]);
  }

  send(mimeType: string, fd: number): void {
    const route = findRoute(mimeType, [...this.forms.keys()]);
    const data = route && this.forms.get(route.type);
    if (!data) return closeSync(fd);
    const pipe = new PipeSink(fd);
    const sink = route.conversion ? transcodingSink(route.conversion.from, route.conversion.to, pipe) : pipe;
    void this.context.transfersFromX
      .run(() => sink.write(data).then(() => sink.end()))
      .then(() => pipe.end());
  }

  cancel(): void {
    this.cancelled = true;
  }

  /** One type at a time, since many programs write only one at a time. */
  private async take(source: Content): Promise<void> {
    const { x, transfersToX } = this.context;
    for (const type of typesToSave(source.mimeTypes)) {
      if (this.cancelled) return;
      const chunks: Buffer[] = [];
      const write = async (chunk: Uint8Array): Promise<void> => {
        // It reads on to the end, because a program may die of a pipe that is closed early.
        if ((this.bytes += chunk.length) <= mostBytes) chunks.push(Buffer.from(chunk));
      };
      const end = async (): Promise<void> => {
        if (this.bytes > mostBytes) throw new TransferFailed('the copy is too large to keep');
        if (chunks.length > 0) this.forms.set(type, Buffer.concat(chunks));
      };
      const send = (fd: number): void => source.send(type, fd);
      if (!(await transfersToX.run(() => pourFromPipe(x.actor.descriptors, send, { write, end })))) return;
    }
  }
}
