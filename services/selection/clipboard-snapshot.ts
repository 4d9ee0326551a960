import type { Content } from './selection';
import { findRoute, withTextForms } from './text/text-types';
import { transcodingSink } from './text/transcoding-sink';
import { servePaste } from './transfer/paste';
import { pourFromPipe } from './transfer/pipes';
import { TransferFailed, type Sink } from './transfer/sink';
import { ForeignContent } from './x/foreign-content';
import type { XContext } from './x/x-context';

const mostBytes = 64 << 20;

/** Some types of a program's copy, read before anyone pastes. It can stand in for the program. */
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
    types: readonly string[],
  ) {
    this.taken = this.take(source, types);
  }

  get mimeTypes(): string[] {
    return withTextForms([...this.forms.keys()]);
  }

  send(mimeType: string, fd: number): void {
    void servePaste(this.context.transfersFromX, fd, (sink) => this.pour(mimeType, sink));
  }

  async pour(mimeType: string, next: Sink): Promise<void> {
    const route = findRoute(mimeType, [...this.forms.keys()]);
    const data = route && this.forms.get(route.type);
    if (!data) throw new TransferFailed(`${mimeType} was not kept`);
    const sink = route.conversion ? transcodingSink(route.conversion.from, route.conversion.to, next) : next;
    await sink.write(data);
    await sink.end();
  }

  cancel(): void {
    this.cancelled = true;
  }

  /** One type at a time, since many programs write only one at a time. */
  private async take(source: Content, types: readonly string[]): Promise<void> {
    const { x, transfersToX, transfersFromX } = this.context;
    for (const type of types) {
      if (this.cancelled) return;
      const sink = this.keeperOf(type);
      const send = (fd: number): void => source.send(type, fd);
      const kept = await (source instanceof ForeignContent
        ? transfersFromX.runUnwanted((transfer) => source.pour(type, sink, transfer))
        : transfersToX.runUnwanted((transfer) => pourFromPipe(x.actor.descriptors, send, sink, transfer)));
      if (!kept) return;
    }
  }

  private keeperOf(type: string): Sink {
    const chunks: Buffer[] = [];
    return {
      write: async (chunk) => {
        // It reads on to the end, because a program may die of a pipe that is closed early.
        if ((this.bytes += chunk.length) <= mostBytes) chunks.push(Buffer.from(chunk));
      },
      end: async () => {
        if (this.bytes > mostBytes) throw new TransferFailed('the copy is too large to keep');
        if (chunks.length > 0) this.forms.set(type, Buffer.concat(chunks));
      },
    };
  }
}
