import type { WlBuffer } from '#protocols/wayland';
import { WlDrm, WlDrmCapability, WlDrmError } from '#protocols/wayland-drm';
import { implicitModifier, type Dmabuf } from '#shared/messages/dmabuf';
import { system } from '#shared/native/system';
import { planeSizesOf } from '#shared/pixel-formats';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import { closeCharged, keepCharged } from './client-descriptors';
import type { Imports } from './dmabuf-buffer';
import { faultOf } from './dmabuf-layout';

/** Mesa's protocol from before linux-dmabuf, by which libva and NVIDIA's egl-wayland still find the GPU. */
export class Drm extends WlDrm {
  constructor(
    id: NewId,
    node: string,
    formats: Iterable<number>,
    private readonly imports: Imports,
  ) {
    super(id);
    this.sendDevice(node);
    for (const format of formats) this.sendFormat(format);
    this.sendCapabilities(WlDrmCapability.prime);
  }

  /** Rendering on a render node needs no authentication, and nor does sharing a buffer by its descriptor. */
  authenticate(): void {
    this.sendAuthenticated();
  }

  createBuffer(): never {
    throw new ProtocolError(
      this,
      WlDrmError.invalidName,
      'GEM names are not supported; use create_prime_buffer',
    );
  }

  createPlanarBuffer(): never {
    this.createBuffer();
  }

  /** `layout` is an offset and a stride for each of three planes, which share the descriptor. */
  createPrimeBuffer(
    id: NewId,
    fd: number,
    width: number,
    height: number,
    format: number,
    ...layout: number[]
  ): WlBuffer {
    const planeCount = planeSizesOf({ format, width, height })?.length ?? 1;
    const planes = Array.from({ length: planeCount }, (_, index) => ({
      fd,
      offset: layout[index * 2] >>> 0,
      stride: layout[index * 2 + 1] >>> 0,
    }));
    const dmabuf = { width, height, format, modifier: implicitModifier, planes, yInverted: false };
    keepCharged(this.client, fd, () => this.check(dmabuf));
    const kept = [fd];
    try {
      for (const plane of planes.slice(1)) {
        keepCharged(this.client, (plane.fd = system.duplicate(fd)), () => {});
        kept.push(plane.fd);
      }
    } catch (error) {
      for (const one of kept) closeCharged(this.client, one);
      throw error;
    }
    return this.imports.createAtOnce(id, this.client, dmabuf, () => false);
  }

  private check(dmabuf: Dmabuf): void {
    if (!this.imports.knowsFormat(dmabuf))
      throw new ProtocolError(
        this,
        WlDrmError.invalidFormat,
        `unknown format 0x${dmabuf.format.toString(16)}`,
      );
    this.imports.checkSize(dmabuf);
    const fault = faultOf(dmabuf);
    if (fault) throw new ProtocolError(this, WlDrmError.invalidName, fault[1]);
  }
}
