import {
  ZwpLinuxBufferParamsV1,
  ZwpLinuxBufferParamsV1Error as ParamsError,
  ZwpLinuxBufferParamsV1Flags as Flags,
} from '#protocols/linux-dmabuf-v1';
import type { WlBuffer } from '#protocols/wayland';
import type { Dmabuf, DmabufPlane } from '#shared/messages/dmabuf';
import { system } from '#shared/native/system';
import { fourcc } from '#shared/pixel-formats';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import { closeCharged, keepCharged } from './client-descriptors';
import type { Imports } from './dmabuf-buffer';
import { faultOf } from './dmabuf-layout';

const mostPlanes = 4;

export class Params extends ZwpLinuxBufferParamsV1 {
  private readonly planes = new Map<number, DmabufPlane>();
  private modifier: bigint | null = null;
  private used = false;

  constructor(
    id: NewId,
    private readonly imports: Imports,
  ) {
    super(id);
  }

  add(fd: number, index: number, offset: number, stride: number, high: number, low: number): void {
    const modifier = (BigInt(high) << 32n) | BigInt(low);
    keepCharged(this.client, fd, () => {
      this.checkUnused();
      if (index >= mostPlanes) this.refuse(ParamsError.planeIdx, `there is no plane ${index}`);
      if (this.planes.has(index)) this.refuse(ParamsError.planeSet, `plane ${index} is already set`);
      if (modifier !== (this.modifier ?? modifier))
        this.refuse(ParamsError.invalidFormat, 'all planes must have the same modifier');
    });
    this.modifier = modifier;
    this.planes.set(index, { fd, offset, stride });
  }

  create(width: number, height: number, format: number, flags: number): void {
    this.imports.create(this.client, this.takeDmabuf(width, height, format, flags), (makeBuffer) => {
      const wanted = makeBuffer !== null && this.alive;
      if (wanted) this.sendCreated(makeBuffer(this.childId()));
      else this.sendFailed();
      return wanted;
    });
  }

  createImmed(id: NewId, width: number, height: number, format: number, flags: number): WlBuffer {
    this.imports.checkSize({ width, height });
    return this.imports.createAtOnce(id, this.client, this.takeDmabuf(width, height, format, flags), () => {
      this.sendFailed();
      // Mesa has destroyed this object by now.
      return this.alive;
    });
  }

  protected override cleanUp(): void {
    for (const { fd } of this.planes.values()) closeCharged(this.client, fd);
  }

  private takeDmabuf(width: number, height: number, format: number, flags: number): Dmabuf {
    this.checkUnused();
    const modifier = this.modifier ?? this.refuse(ParamsError.incomplete, 'no plane was added');
    const only = this.planes.size === 1 && this.planes.get(0);
    for (const place of only ? impliedPlanesOf(format, height, only) : []) {
      const fd = system.duplicate(place.fd);
      keepCharged(this.client, fd, () => {});
      this.planes.set(this.planes.size, { ...place, fd });
    }
    const planes = Array.from(
      { length: this.planes.size },
      (_, index) =>
        this.planes.get(index) ?? this.refuse(ParamsError.incomplete, `plane ${index} is missing`),
    );
    const [yInverted, interlaced] = [(flags & Flags.yInvert) !== 0, (flags & ~Flags.yInvert) !== 0];
    const dmabuf = { width, height, format, modifier, planes, yInverted, interlaced };
    if (!this.imports.knowsFormat(dmabuf))
      this.refuse(ParamsError.invalidFormat, `unknown format 0x${format.toString(16)}`);
    const fault = faultOf(dmabuf);
    if (fault) this.refuse(...fault);
    this.used = true;
    this.planes.clear();
    return dmabuf;
  }

  private checkUnused(): void {
    if (this.used) this.refuse(ParamsError.alreadyUsed, 'it has already made a buffer');
  }

  private refuse(code: ParamsError, reason: string): never {
    throw new ProtocolError(this, code, reason);
  }
}

/** Android's composer sends only the first plane of a video frame. Its YV12 fixes where the other two are. */
function impliedPlanesOf(format: number, height: number, luma: DmabufPlane): DmabufPlane[] {
  if (format !== fourcc('YV12')) return [];
  const stride = Math.ceil(luma.stride / 32) * 16;
  const first = luma.offset + luma.stride * height;
  return [first, first + stride * Math.ceil(height / 2)].map((offset) => ({ fd: luma.fd, offset, stride }));
}
