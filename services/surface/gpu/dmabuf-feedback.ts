import { isDeepStrictEqual } from 'node:util';
import {
  ZwpLinuxDmabufFeedbackV1,
  ZwpLinuxDmabufFeedbackV1TrancheFlags as TrancheFlags,
} from '#protocols/linux-dmabuf-v1';
import { memoryFileOf } from '#shared/memory-file';
import type { NewId } from '#shared/wayland/resource';
import type { Context } from '../context';
import type { Surface } from '../core/surface';
import type { DmabufOffer } from './dmabuf-offer';

const entryBytes = 16;
/** An event has room for 4096 bytes. */
const indicesPerEvent = 2000;

function createTable({ pairs }: DmabufOffer): number {
  const table = Buffer.alloc(pairs.length * entryBytes);
  pairs.forEach(({ format, modifier }, index) => {
    table.writeUInt32LE(format, index * entryBytes);
    table.writeBigUInt64LE(modifier, index * entryBytes + 8);
  });
  return memoryFileOf('dmabuf-formats', table);
}

export class Feedback extends ZwpLinuxDmabufFeedbackV1 {
  /** As last announced. */
  fullscreen = false;

  constructor(
    id: NewId,
    private readonly all: Set<Feedback>,
    readonly surface: Surface | null,
  ) {
    super(id);
  }

  announce(offer: DmabufOffer, fullscreen: boolean): void {
    this.fullscreen = fullscreen;
    if (this.surface?.alive === false) return;
    const device = new Uint8Array(BigUint64Array.of(BigInt(offer.device)).buffer);
    this.sendFormatTable(createTable(offer), offer.pairs.length * entryBytes);
    this.sendMainDevice(device);
    if (fullscreen && offer.scanout.length > 0) this.sendTranche(device, TrancheFlags.scanout, offer.scanout);
    for (const tranche of offer.tranches) this.sendTranche(device, 0, tranche);
    this.sendDone();
  }

  protected override cleanUp(): void {
    this.all.delete(this);
  }

  private sendTranche(device: Uint8Array, flags: number, indices: readonly number[]): void {
    this.sendTrancheTargetDevice(device);
    this.sendTrancheFlags(flags);
    for (let at = 0; at < indices.length; at += indicesPerEvent)
      this.sendTrancheFormats(
        new Uint8Array(Uint16Array.from(indices.slice(at, at + indicesPerEvent)).buffer),
      );
    this.sendTrancheDone();
  }
}

/** Keeps every feedback object up to date. The surfaces of a fullscreen window also get a tranche that can flip. */
export class Feedbacks {
  offer: DmabufOffer = { device: 0, pairs: [], scanout: [], tranches: [] };
  private readonly all = new Set<Feedback>();
  private readonly fullscreenWindows = new Set<{ shows(surface: Surface): boolean }>();

  /** Null while the offer is complete. */
  private waiting: (() => void)[] | null = [];
  private isWanted = false;

  constructor(private readonly context: Pick<Context, 'windowChanged' | 'renderer' | 'actor'>) {
    context.windowChanged.listen((window) => {
      if (window.status?.fullscreen) this.fullscreenWindows.add(window);
      else if (!this.fullscreenWindows.delete(window)) return;
      for (const feedback of this.all) {
        const fullscreen = this.isFullscreen(feedback);
        if (fullscreen !== feedback.fullscreen && this.offer.scanout.length > 0)
          feedback.announce(this.offer, fullscreen);
      }
    });
  }

  create(id: NewId, surface: Surface | null): Feedback {
    const feedback = new Feedback(id, this.all, surface);
    this.whenComplete(() => {
      if (!feedback.alive) return;
      this.all.add(feedback);
      feedback.announce(this.offer, this.isFullscreen(feedback));
    });
    return feedback;
  }

  /** Clients read the formats once, after a round trip, and the first to do so makes the renderer ask the driver. */
  whenComplete(tell: () => void): void {
    const { waiting, context } = this;
    this.isWanted = true;
    if (!waiting) return tell();
    context.renderer.learnDmabufFormats();
    void context.actor.holdBarrier(new Promise<void>((resolve) => waiting.push(tell, resolve)));
  }

  /** Clients keep the last renderer's offer until the new one's is complete. */
  follow(offer: DmabufOffer | null, isComplete: boolean): void {
    const waiting = this.waiting ?? [];
    this.waiting = isComplete ? null : waiting;
    if (!isComplete && this.isWanted) return this.context.renderer.learnDmabufFormats();
    if (offer && !isDeepStrictEqual(offer, this.offer)) this.change(offer);
    if (isComplete) for (const tell of waiting) tell();
  }

  /** A client allocates its buffers anew whenever it hears, so only those that are concerned do. */
  private change(offer: DmabufOffer): void {
    const onlyScanout = isDeepStrictEqual({ ...offer, scanout: [] }, { ...this.offer, scanout: [] });
    this.offer = offer;
    for (const feedback of this.all) {
      const fullscreen = this.isFullscreen(feedback);
      if (fullscreen || !onlyScanout) feedback.announce(offer, fullscreen);
    }
  }

  private isFullscreen({ surface }: Feedback): boolean {
    return surface !== null && [...this.fullscreenWindows].some((window) => window.shows(surface));
  }
}
