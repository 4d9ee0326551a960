import { closeSync, fstatSync, openSync } from 'node:fs';
import type { Size } from '#shared/geometry/rect';
import { implicitModifier, type Dmabuf, type DmabufPlane } from '#shared/messages/dmabuf';
import { drm } from '#shared/native/drm';
import type { Sequence } from '../native/xcb';
import { passesDescriptors, type XLink } from './link';
import { likelyNode } from './render-nodes';

const mostPlanes = 4;

/** All that DRI3 knows of a format. */
export interface PixmapKind {
  readonly depth: number;
  readonly bitsPerPixel: number;
}

/** DRI3, which turns dma-bufs into pixmaps and back. Modifiers and planes came with version 1.2. */
export class Dri3 {
  private fence = 0;
  private readonly modifiersByDepth = new Map<number, readonly bigint[]>();

  private constructor(
    private readonly link: XLink,
    /** The `dev_t` of the server's GPU. */
    readonly device: number,
    /** Its path, for clients to open. */
    readonly node: string | null,
    private readonly hasModifiers: boolean,
  ) {}

  static open(link: XLink): Dri3 | null {
    const { xcb } = link;
    if (!xcb.extension('DRI3') || !passesDescriptors(link)) return null;
    const version = xcb.awaitReply(xcb.dri3_query_version(1, 2));
    if (!version) return null;
    const hasModifiers = version.readUInt32LE(12) >= 2;
    const fd = openDevice(link);
    if (fd === null) {
      // NVIDIA's driver may refuse to open its GPU. One that names modifiers imports all the same.
      const likely = likelyNode();
      const dri3 = likely && new Dri3(link, likely.device, likely.node, hasModifiers);
      return dri3?.modifiersFor({ depth: 24, bitsPerPixel: 32 }).length ? dri3 : null;
    }
    const dri3 = new Dri3(link, fstatSync(fd).rdev, drm().nodeOf(fd), hasModifiers);
    closeSync(fd);
    return dri3;
  }

  /** The caller owns the descriptor. */
  openDevice(): number {
    return openDevice(this.link) ?? openSync(this.node ?? '', 'r+');
  }

  /** The explicit modifiers that the server imports. As distributions ship it, it has none. */
  modifiersFor(kind: PixmapKind): readonly bigint[] {
    const known = this.modifiersByDepth.get(kind.depth);
    if (known) return known;
    // Those that can be scanned out are left out of the screen's list while the root could flip.
    const { ofWindow, ofScreen } = this.askModifiers(this.link.facts.root, kind);
    const modifiers = [...new Set([...ofWindow, ...ofScreen])].filter((one) => one !== implicitModifier);
    this.modifiersByDepth.set(kind.depth, modifiers);
    return modifiers;
  }

  /** The server tells only while the window could flip. */
  scanoutModifiersFor(window: number, kind: PixmapKind): bigint[] {
    return this.askModifiers(window, kind).ofWindow;
  }

  /** Waits for the server's verdict, and returns the pixmap or 0. The caller keeps its descriptors. */
  import(dmabuf: Dmabuf, kind: PixmapKind): number {
    const pixmap = this.link.xcb.generateId();
    // A server without modifiers takes the layout from the buffer itself, and ignores an offset.
    const named = dmabuf.modifier !== implicitModifier && this.hasModifiers;
    const mayBeIgnored = !named || this.modifiersFor(kind).length === 0;
    if (mayBeIgnored && dmabuf.planes[0].offset !== 0) return 0;
    const request = named
      ? this.importPlanes(pixmap, dmabuf, kind)
      : this.importOnePlane(pixmap, dmabuf, kind);
    return request !== null && this.link.xcb.succeeded(request) ? pixmap : 0;
  }

  /** Also moves the pixmap into memory that can be scanned out. The caller owns the descriptors. */
  export(pixmap: number, { width, height }: Size, format: number, kind: PixmapKind): Dmabuf | null {
    const layout =
      this.modifiersFor(kind).length > 0 ? this.exportPlanes(pixmap) : this.exportOnePlane(pixmap);
    return layout && { width, height, format, yInverted: false, ...layout };
  }

  /** After this X can flip to the pixmap, if it can flip at all. */
  makeScanout(pixmap: number): void {
    for (const { fd } of this.exportOnePlane(pixmap)?.planes ?? []) closeSync(fd);
  }

  /**
   * A reply says only that X has queued its drawing. Triggering a fence makes it hand that to the GPU, so
   * that the dma-bufs that it reads carry the kernel's fences; drivers without those finish the drawing.
   */
  submitDrawing(): void {
    const { xcb, facts, hasSync } = this.link;
    if (!hasSync) return;
    if (!this.fence) xcb.sync_create_fence(facts.root, (this.fence = xcb.generateId()), 0);
    xcb.sync_trigger_fence(this.fence);
    xcb.sync_await_fence(1, Uint32Array.of(this.fence));
    xcb.sync_reset_fence(this.fence);
  }

  private askModifiers(
    window: number,
    { depth, bitsPerPixel }: PixmapKind,
  ): Record<'ofWindow' | 'ofScreen', bigint[]> {
    const { xcb } = this.link;
    const reply =
      this.hasModifiers && xcb.awaitReply(xcb.dri3_get_supported_modifiers(window, depth, bitsPerPixel));
    if (!reply) return { ofWindow: [], ofScreen: [] };
    const [windowCount, screenCount] = [reply.readUInt32LE(8), reply.readUInt32LE(12)];
    const all = Array.from({ length: windowCount + screenCount }, (_, index) =>
      reply.readBigUInt64LE(32 + index * 8),
    );
    return { ofWindow: all.slice(0, windowCount), ofScreen: all.slice(windowCount) };
  }

  private importOnePlane(
    pixmap: number,
    { width, height, planes }: Dmabuf,
    { depth, bitsPerPixel }: PixmapKind,
  ): Sequence | null {
    const { xcb, facts } = this.link;
    const [{ fd, stride }] = planes;
    if (planes.length > 1 || stride > 0xffff) return null;
    const layout = [stride * height, width, height, stride, depth, bitsPerPixel] as const;
    return xcb.dri3_pixmap_from_buffer_checked(pixmap, facts.root, ...layout, this.link.descriptorToSend(fd));
  }

  private importPlanes(
    pixmap: number,
    { width, height, modifier, planes }: Dmabuf,
    { depth, bitsPerPixel }: PixmapKind,
  ): Sequence {
    const { xcb, facts } = this.link;
    const layout = Array.from({ length: mostPlanes }, (_, index) => {
      const { stride = 0, offset = 0 } = planes.at(index) ?? {};
      return [stride, offset];
    }).flat();
    const fds = Int32Array.from(planes, ({ fd }) => this.link.descriptorToSend(fd));
    // prettier-ignore
    return xcb.dri3_pixmap_from_buffers_checked(
      pixmap, facts.root, planes.length, width, height, ...layout, depth, bitsPerPixel, modifier, fds,
    );
  }

  private exportOnePlane(pixmap: number): Pick<Dmabuf, 'modifier' | 'planes'> | null {
    const answer = this.link.xcb.dri3_buffer_from_pixmap(pixmap);
    if (!answer) return null;
    const stride = answer.reply.readUInt16LE(16);
    return { modifier: implicitModifier, planes: [{ fd: answer.fds[0], offset: 0, stride }] };
  }

  private exportPlanes(pixmap: number): Pick<Dmabuf, 'modifier' | 'planes'> | null {
    const answer = this.link.xcb.dri3_buffers_from_pixmap(pixmap);
    if (!answer) return null;
    const { reply, fds } = answer;
    const planes = fds.map((fd, index): DmabufPlane => ({
      fd,
      stride: reply.readUInt32LE(32 + index * 4),
      offset: reply.readUInt32LE(32 + (fds.length + index) * 4),
    }));
    return { modifier: reply.readBigUInt64LE(16), planes };
  }
}

function openDevice({ xcb, facts }: XLink): number | null {
  return xcb.dri3_open(facts.root, 0)?.fds.at(0) ?? null;
}

export function closePlanes({ planes }: Dmabuf): void {
  for (const { fd } of planes) closeSync(fd);
}
