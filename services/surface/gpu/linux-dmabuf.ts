import { isDeepStrictEqual } from 'node:util';
import { ZwpLinuxDmabufV1 } from '#protocols/linux-dmabuf-v1';
import type { DmabufSupport } from '#shared/messages/dmabuf';
import type { NewId } from '#shared/wayland/resource';
import type { Global } from '#shared/wayland/wayland-host';
import type { Context } from '../context';
import type { Surface } from '../core/surface';
import { Imports } from './dmabuf-buffer';
import { Feedback, type DmabufOffer } from './dmabuf-feedback';
import { Params, type ParamsContext } from './dmabuf-params';
import { Fences } from './fences';
import { offerExplicitSynchronization } from './linux-explicit-synchronization';

const feedbackVersion = 4;

class LinuxDmabuf extends ZwpLinuxDmabufV1 {
  constructor(
    id: NewId,
    private readonly owner: DmabufGlobals,
  ) {
    super(id);
    if (this.version >= feedbackVersion) return;
    const { pairs } = owner.offer;
    for (const format of new Set(pairs.map((pair) => pair.format))) this.sendFormat(format);
    for (const { format, modifier } of pairs)
      this.sendModifier(format, Number(modifier >> 32n), Number(modifier & 0xffffffffn));
  }

  createParams(id: NewId): Params {
    return new Params(id, this.owner);
  }

  getDefaultFeedback(id: NewId): Feedback {
    return this.createFeedback(id, null);
  }

  getSurfaceFeedback(id: NewId, surface: Surface): Feedback {
    return this.createFeedback(id, surface);
  }

  private createFeedback(id: NewId, surface: Surface | null): Feedback {
    const feedback = new Feedback(id, this.owner.feedbacks, surface);
    feedback.announce(this.owner.offer);
    return feedback;
  }
}

/** Offers dma-bufs, and fences for them, while the renderer can import any. */
class DmabufGlobals implements ParamsContext {
  readonly imports: Imports;
  readonly fences: Fences;
  readonly everOffered = new Map<number, Set<bigint>>();
  readonly feedbacks = new Set<Feedback>();
  offer: DmabufOffer = { device: 0, pairs: [] };
  private globals: Global[] = [];

  constructor(readonly context: Context) {
    this.imports = new Imports(context);
    this.fences = new Fences(context);
  }

  follow(support: DmabufSupport | null): void {
    const { host } = this.context;
    if (!support) return this.globals.splice(0).forEach((global) => global.withdraw());
    const pairs = support.formats.flatMap(({ format, modifiers }) => {
      this.everOffered.set(format, new Set([...(this.everOffered.get(format) ?? []), ...modifiers]));
      return modifiers.map((modifier) => ({ format, modifier }));
    });
    const offer = { device: support.device, pairs };
    if (!isDeepStrictEqual(offer, this.offer))
      for (const feedback of this.feedbacks) feedback.announce(offer);
    this.offer = offer;
    if (this.globals.length > 0) return;
    this.globals = [
      host.offer(LinuxDmabuf, (id) => new LinuxDmabuf(id, this)),
      offerExplicitSynchronization(this.context, this.fences),
    ];
  }
}

export function offerLinuxDmabuf(context: Context): void {
  const globals = new DmabufGlobals(context);
  context.rendererReady.listen((_, support) => globals.follow(support));
}
