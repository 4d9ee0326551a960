import { closeSync } from 'node:fs';
import { TurnQuota } from '#shared/wayland/quota';
import type { Resource } from '#shared/wayland/resource';
import type { ClientId } from '#shared/wire/ref';
import type { Content, Selection } from '../selection';

/** Office suites offer a few dozen. Each is sent on to every client. */
const mostMimeTypes = 256;
const mostCharacters = 1 << 15;
/** What an offer, or a type in it, costs on the wire besides a name. */
const eventBytes = 16;
const copyQuota = new TurnQuota(1 << 20, 'bytes of types in its copies');

export interface SourceResource extends Resource {
  sendSend(mimeType: string, fd: number): void;
  sendCancelled(): void;
}

/** What is behind a source object, of whichever protocol. */
export class ClientContent implements Content {
  readonly mimeTypes: string[] = [];
  readonly client: ClientId;
  /** Whether it has been copied or dragged. */
  used = false;
  private characters = 0;
  private selection: Selection | null = null;

  constructor(private readonly source: SourceResource) {
    this.client = source.clientId;
  }

  addType(mimeType: string): void {
    const fits = this.mimeTypes.length < mostMimeTypes && this.characters + mimeType.length <= mostCharacters;
    if (!fits || this.mimeTypes.includes(mimeType)) return;
    this.mimeTypes.push(mimeType);
    this.characters += mimeType.length;
  }

  copyTo(selection: Selection): void {
    copyQuota.charge(this.source.client, this.characters + (this.mimeTypes.length + 1) * eventBytes);
    this.used = true;
    this.selection = selection;
    selection.set(this);
    this.source.client.slot.setSourceOn(selection.name, this.source.handle);
  }

  /** Whether it is on offer there, or was when this thread's predecessor ended. */
  wasOn({ name }: Selection): boolean {
    return this.source.client.slot.sourceOn(name) === this.source.handle;
  }

  /** Its client may not copy now. */
  refuse(): void {
    if (!this.used) this.source.sendCancelled();
  }

  send(mimeType: string, fd: number): void {
    // Some programs crash when asked for a type that they never offered.
    if (this.mimeTypes.includes(mimeType)) this.source.sendSend(mimeType, fd);
    else closeSync(fd);
  }

  cancel(): void {
    if (this.selection) this.source.client.slot.setSourceOn(this.selection.name, 0);
    this.source.sendCancelled();
  }

  /** The source object is gone. */
  withdraw(): void {
    if (this.selection?.content === this) this.selection.set(null);
  }
}
