import {
  ZwpLinuxBufferParamsV1,
  ZwpLinuxBufferParamsV1Error as ParamsError,
  ZwpLinuxBufferParamsV1Flags as Flags,
} from '#protocols/linux-dmabuf-v1';
import type { WlBuffer } from '#protocols/wayland';
import type { DmabufPlane } from '#shared/messages/dmabuf';
import { system } from '#shared/native/system';
import { LimitError, ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import type { Context } from '../context';
import { limits } from '../limits';
import { closeCharged, keepCharged } from './client-descriptors';
import { DmabufBuffer, Image, type Imports } from './dmabuf-buffer';
import { faultOf } from './dmabuf-layout';
import type { Fences } from './fences';

const mostPlanes = 4;
const strictVersion = 4;

export interface ParamsContext {
  readonly context: Context;
  readonly imports: Imports;
  readonly fences: Fences;
  /** The modifiers of each format that any renderer has offered, for a client may not have heard of a change. */
  readonly everOffered: ReadonlyMap<number, ReadonlySet<bigint>>;
}

export class Params extends ZwpLinuxBufferParamsV1 {
  private readonly planes = new Map<number, DmabufPlane>();
  private modifier: bigint | null = null;
  private used = false;

  constructor(
    id: NewId,
    private readonly owner: ParamsContext,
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
    const { context, fences } = this.owner;
    const image = this.takeImage(width, height, format, flags);
    this.import(image, flags, (succeeded) => {
      if (succeeded && this.alive)
        return this.sendCreated(new DmabufBuffer(this.childId(), context, fences, image));
      this.sendFailed();
      image.free();
    });
  }

  /** A buffer whose import fails shows black. */
  createImmed(id: NewId, width: number, height: number, format: number, flags: number): WlBuffer {
    const { context, fences } = this.owner;
    if (Math.max(width, height) > limits.side)
      throw new LimitError(`${width}x${height} has a side over ${limits.side}`);
    const image = this.takeImage(width, height, format, flags);
    const buffer = new DmabufBuffer(id, context, fences, image);
    buffer.keep();
    this.import(image, flags, (succeeded) => {
      // Mesa has destroyed this object by now, so only we can tell the user.
      if (!succeeded && !this.alive && buffer.alive)
        context.actor.log.warn(
          `cannot import a dma-buf of process ${this.client.pid}, with format 0x${format.toString(16)} and modifier 0x${image.dmabuf.modifier.toString(16)}`,
        );
      if (!succeeded) this.sendFailed();
      buffer.letGo();
    });
    return buffer;
  }

  protected override cleanUp(): void {
    for (const { fd } of this.planes.values()) closeCharged(this.client, fd);
  }

  /** We can't show fields, so interlaced buffers fail, as the protocol advises. */
  private import(image: Image, flags: number, then: (succeeded: boolean) => void): void {
    const { width, height } = image.dmabuf;
    if ((flags & ~Flags.yInvert) !== 0 || Math.max(width, height) > limits.side) return then(false);
    void this.owner.context.actor.holdBarrier(this.owner.imports.import(image).then(then));
  }

  private takeImage(width: number, height: number, format: number, flags: number): Image {
    this.checkUnused();
    const modifier = this.modifier ?? this.refuse(ParamsError.incomplete, 'no plane was added');
    const planes = Array.from(
      { length: this.planes.size },
      (_, index) =>
        this.planes.get(index) ?? this.refuse(ParamsError.incomplete, `plane ${index} is missing`),
    );
    const modifiers = this.owner.everOffered.get(format);
    if (!modifiers || (this.version >= strictVersion && !modifiers.has(modifier)))
      this.refuse(
        ParamsError.invalidFormat,
        `format 0x${format.toString(16)} with modifier 0x${modifier.toString(16)} is not offered`,
      );
    const dmabuf = { width, height, format, modifier, planes, yInverted: (flags & Flags.yInvert) !== 0 };
    const fault = faultOf(
      dmabuf,
      planes.map(({ fd }) => system.fileSize(fd)),
    );
    if (fault) this.refuse(...fault);
    this.used = true;
    this.planes.clear();
    return new Image(this.owner.context, this.client, dmabuf);
  }

  private checkUnused(): void {
    if (this.used) this.refuse(ParamsError.alreadyUsed, 'it has already made a buffer');
  }

  private refuse(code: ParamsError, reason: string): never {
    throw new ProtocolError(this, code, reason);
  }
}
