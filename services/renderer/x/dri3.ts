import { closeSync, fstatSync } from 'node:fs';
import { implicitModifier, type Dmabuf } from '#shared/messages/dmabuf';
import { system } from '#shared/native/system';
import type { Sequence } from '../native/xcb';
import { passesDescriptors } from './descriptors';
import type { XLink } from './link';

/** DRI3, which makes pixmaps of dma-bufs. Modifiers and planes came with version 1.2. */
export class Dri3 {
  private fence = 0;

  private constructor(
    private readonly link: XLink,
    /** The `dev_t` of the server's GPU. */
    readonly device: number,
    private readonly hasModifiers: boolean,
  ) {}

  static open(link: XLink): Dri3 | null {
    const { xcb, facts } = link;
    if (!xcb.extension('DRI3') || !passesDescriptors(link)) return null;
    const version = xcb.awaitReply(xcb.dri3_query_version(1, 2));
    const fd = version ? xcb.awaitDescriptor(xcb.dri3_open(facts.root, 0)) : -1;
    if (!version || fd < 0) return null;
    const { rdev } = fstatSync(fd);
    closeSync(fd);
    return new Dri3(link, rdev, version.readUInt32LE(12) >= 2);
  }

  /** The explicit modifiers that work in any window. */
  modifiersFor(depth: number, bitsPerPixel: number): bigint[] {
    const { xcb, facts } = this.link;
    const reply =
      this.hasModifiers && xcb.awaitReply(xcb.dri3_get_supported_modifiers(facts.root, depth, bitsPerPixel));
    if (!reply) return [];
    const start = 32 + reply.readUInt32LE(8) * 8;
    return Array.from({ length: reply.readUInt32LE(12) }, (_, index) =>
      reply.readBigUInt64LE(start + index * 8),
    );
  }

  /** Waits for the server's verdict, and returns the pixmap or 0. The caller keeps its descriptors. */
  import(dmabuf: Dmabuf, depth: number, bitsPerPixel: number): number {
    const pixmap = this.link.xcb.generateId();
    const request = this.requestImport(pixmap, dmabuf, depth, bitsPerPixel);
    return request !== null && this.link.xcb.succeeded(request) ? pixmap : 0;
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

  private requestImport(
    pixmap: number,
    dmabuf: Dmabuf,
    depth: number,
    bitsPerPixel: number,
  ): Sequence | null {
    const { xcb, facts } = this.link;
    const { width, height, modifier, planes } = dmabuf;
    if (modifier === implicitModifier) {
      // With an implicit modifier, servers ignore an offset even in the request that has one.
      const [{ fd, offset, stride }] = planes;
      if (planes.length > 1 || offset !== 0 || stride > 0xffff) return null;
      const layout = [stride * height, width, height, stride, depth, bitsPerPixel] as const;
      return xcb.dri3_pixmap_from_buffer_checked(pixmap, facts.root, ...layout, system.duplicate(fd));
    }
    if (!this.hasModifiers) return null;
    const layout = [0, 1, 2, 3].flatMap((index) => [
      planes.at(index)?.stride ?? 0,
      planes.at(index)?.offset ?? 0,
    ]);
    const fds = Int32Array.from(planes, ({ fd }) => system.duplicate(fd));
    return xcb.dri3_pixmap_from_buffers_checked(
      pixmap,
      facts.root,
      planes.length,
      width,
      height,
      ...layout,
      depth,
      bitsPerPixel,
      modifier,
      fds,
    );
  }
}
