import { closeSync } from 'node:fs';
import type { Actor } from '#shared/actor/actor';
import { Quota } from '#shared/wayland/quota';
import type { NewId, Resource } from '#shared/wayland/resource';
import type { Ref } from '#shared/wire/ref';
import type { Content, Selection } from '../selection';

/** Each is told every type of every copy. */
export const deviceQuota = new Quota(64, 'devices for selections');

/** Answers an offer's `receive`. */
export type Receiver = (mimeType: string, fd: number) => void;

interface OfferResource extends Resource {
  sendOffer(mimeType: string): void;
}

/** How one protocol's device tells its client of a selection. */
export interface Announcer {
  readonly device: Resource & { sendDataOffer(offer: Ref): void };
  createOffer(id: NewId, receive: Receiver): OfferResource;
  announce(offer: Ref | null): void;
}

/** Keeps one device up to date with one selection. */
export class SelectionFeed {
  /** Undefined while the client has no valid announcement. */
  private announced: Content | null | undefined;

  constructor(
    private readonly actor: Actor,
    readonly selection: Selection,
    private readonly announcer: Announcer,
    /** A program that has stopped reading needs only the `latest` of the copies that it sleeps through. */
    private readonly wanted: 'all' | 'latest',
    /** Whether the client may know of the selection, and read it, at this moment. */
    readonly isPermitted = (): boolean => true,
  ) {}

  get device(): Resource {
    return this.announcer.device;
  }

  start(): void {
    const { listeners, pending } = this.selection;
    listeners.add(this.update);
    // A program that pastes as it starts takes the first announcement for the answer.
    if (pending) void this.actor.holdBarrier(pending.then(this.update));
    else this.update();
  }

  /** Makes the next `update` announce the selection, even if that has not changed. */
  expire(): void {
    this.announced = undefined;
  }

  close(): void {
    this.selection.listeners.delete(this.update);
  }

  readonly update = (): void => {
    const { announcer, selection } = this;
    const { content } = selection;
    if (content === this.announced || !selection.listeners.has(this.update) || !this.isPermitted()) return;
    if (this.wanted === 'latest' && announcer.device.client.congested) return;
    this.announced = content;
    if (!content) return announcer.announce(null);
    const offer = announcer.createOffer(announcer.device.childId(), (mimeType, fd) =>
      selection.content === content && this.isPermitted()
        ? selection.send(content, mimeType, fd, this.device.clientId)
        : closeSync(fd),
    );
    announcer.device.sendDataOffer(offer);
    for (const mimeType of content.mimeTypes) offer.sendOffer(mimeType);
    announcer.announce(offer);
  };
}
