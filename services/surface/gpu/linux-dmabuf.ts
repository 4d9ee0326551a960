import { ZwpLinuxDmabufV1 } from '#protocols/linux-dmabuf-v1';
import { implicitModifier, type DmabufSupport } from '#shared/messages/dmabuf';
import { yuvFormats } from '#shared/pixel-formats';
import type { NewId } from '#shared/wayland/resource';
import type { Global } from '#shared/wayland/wayland-host';
import type { Context } from '../context';
import type { Surface } from '../core/surface';
import { offerColorRepresentation } from './color-representation';
import { CommitReleases } from './commit-releases';
import { DmabufBuffer, Imports } from './dmabuf-buffer';
import { Feedbacks, type Feedback } from './dmabuf-feedback';
import { offerOf } from './dmabuf-offer';
import { Params } from './dmabuf-params';
import { Fences } from './fences';
import { offerDrmSyncobj, openTimelineDevice } from './linux-drm-syncobj';
import { offerExplicitSynchronization } from './linux-explicit-synchronization';
import { Drm } from './wayland-drm';

const feedbackVersion = 4;

class LinuxDmabuf extends ZwpLinuxDmabufV1 {
  constructor(
    id: NewId,
    private readonly imports: Imports,
    private readonly feedbacks: Feedbacks,
  ) {
    super(id);
    if (this.version < feedbackVersion) feedbacks.whenComplete(() => this.listFormats());
  }

  private listFormats(): void {
    const { pairs } = this.feedbacks.offer;
    for (const format of new Set(pairs.map((pair) => pair.format))) this.sendFormat(format);
    for (const { format, modifier } of pairs)
      this.sendModifier(format, Number(modifier >> 32n), Number(modifier & 0xffffffffn));
  }

  createParams(id: NewId): Params {
    return new Params(id, this.imports);
  }

  getDefaultFeedback(id: NewId): Feedback {
    return this.feedbacks.create(id, null);
  }

  getSurfaceFeedback(id: NewId, surface: Surface): Feedback {
    return this.feedbacks.create(id, surface);
  }
}

/** Offers dma-bufs, and fences for them, while the renderer can import any. */
class DmabufGlobals {
  private readonly fences: Fences;
  private readonly imports: Imports;
  private readonly releases: CommitReleases;
  private readonly feedbacks: Feedbacks;
  private globals: Global[] = [];
  /** Those that belong to one device. */
  private nodesGlobals: Global[] = [];
  /** By node: a descriptor to import timelines with, if it has them. */
  private readonly timelineDevices = new Map<string, number | null>();
  private node: string | null = null;

  constructor(private readonly context: Context) {
    this.fences = new Fences(context);
    context.bufferCommitting.listen(
      (surface, buffer) => buffer instanceof DmabufBuffer && buffer.committingTo(surface),
    );
    this.imports = new Imports(context, this.fences);
    this.releases = new CommitReleases(context.actor);
    this.feedbacks = new Feedbacks(context);
  }

  follow(support: DmabufSupport | null): void {
    const { host } = this.context;
    const { imports, feedbacks, fences, releases } = this;
    const node = support?.node ?? null;
    if (!support) for (const global of this.globals.splice(0)) global.withdraw();
    if (node !== this.node) for (const global of this.nodesGlobals.splice(0)) global.withdraw();
    this.node = node;
    const offer = support && offerOf(support);
    for (const { format } of offer?.pairs ?? []) imports.everOffered.add(format);
    feedbacks.follow(offer, support?.isComplete ?? true);
    if (support && this.globals.length === 0)
      this.globals = [
        host.offer(LinuxDmabuf, (id) => new LinuxDmabuf(id, imports, feedbacks)),
        offerExplicitSynchronization(host, fences, releases),
      ];
    if (!node || this.nodesGlobals.length > 0) return;
    this.nodesGlobals.push(host.offer(Drm, (id) => new Drm(id, node, this.implicitFormats, imports)));
    const device = this.timelineDevices.get(node) ?? openTimelineDevice(node);
    this.timelineDevices.set(node, device);
    if (device !== null) this.nodesGlobals.push(offerDrmSyncobj(host, device, fences, releases));
  }

  private get implicitFormats(): number[] {
    const { pairs } = this.feedbacks.offer;
    return pairs.filter(({ modifier }) => modifier === implicitModifier).map(({ format }) => format);
  }
}

/** And the protocols that go with it. color-representation must stay once a renderer has read YUV. */
export function offerLinuxDmabuf(context: Context): void {
  const globals = new DmabufGlobals(context);
  let hasReadYuv = false;
  context.rendererReady.listen((shmFormats, support) => {
    globals.follow(support);
    const dmabufFormats = support
      ? [...support.preferred, ...support.others].map(({ format }) => format)
      : [];
    if (hasReadYuv || ![...shmFormats, ...dmabufFormats].some((format) => yuvFormats.has(format))) return;
    hasReadYuv = true;
    offerColorRepresentation(context.host);
  });
}
