import { closeSync, readSync } from 'node:fs';
import { WlShm, WlShmError, WlShmPool } from '#protocols/wayland';
import type { RenderResults, ShmStorage } from '#shared/messages/rendering';
import type { IconImage } from '#shared/messages/windows';
import { system } from '#shared/native/system';
import { endOf, isOpaque, leastStrideOf, pixelFormats } from '#shared/pixel-formats';
import type { Client } from '#shared/wayland/client';
import { LimitError, ProtocolError } from '#shared/wayland/protocol-error';
import type { Signal } from '#shared/signal';
import type { NewId } from '#shared/wayland/resource';
import { Addon } from '#shared/wayland/addon';
import { limits } from '../limits';
import { Quota } from '#shared/wayland/quota';
import { ClientBuffer, RendererCopy, type BufferContext } from './client-buffer';

const poolQuota = new Quota(limits.pools, 'shared memory pools');
/** A client's few newest buffers, which is where its spare ones are. */
const recentBuffers = new Addon<Client, ShmBuffer[]>();
const mostRecentBuffers = 8;

/** Each client keeps the formats that it was told of, whatever renderer comes later. */
export function offerShm(
  context: BufferContext & { readonly rendererReady: Signal<Parameters<RenderResults['rendererReady']>> },
): void {
  let formats: readonly number[] | undefined;
  context.rendererReady.listen((shmFormats) => {
    if (!formats) context.host.offer(WlShm, (id) => new Shm(id, context, formats ?? []));
    formats = shmFormats;
  });
}

class Shm extends WlShm {
  constructor(
    id: NewId,
    readonly context: BufferContext,
    readonly formats: readonly number[],
  ) {
    super(id);
    for (const format of formats) this.sendFormat(format);
  }

  createPool(id: NewId, fd: number, size: number): WlShmPool {
    try {
      if (size <= 0) throw new ProtocolError(this, WlShmError.invalidStride, `invalid pool size ${size}`);
      if (!system.canMap(fd))
        throw new ProtocolError(this, WlShmError.invalidFd, 'the descriptor cannot be mapped');
      poolQuota.charge(this.client, 1);
    } catch (error) {
      closeSync(fd);
      throw error;
    }
    return new ShmPool(id, this, fd, size);
  }
}

/** We never map a pool, so a client that truncates one can't raise SIGBUS here. */
class ShmPool extends WlShmPool {
  /** Itself and its buffers. */
  private users = 1;
  private readonly copy = new RendererCopy(this.shm.context);

  constructor(
    id: NewId,
    private readonly shm: Shm,
    readonly fd: number,
    private size: number,
  ) {
    super(id);
  }

  createBuffer(
    id: NewId,
    offset: number,
    width: number,
    height: number,
    stride: number,
    code: number,
  ): ShmBuffer {
    if (!this.shm.formats.includes(code))
      throw new ProtocolError(this, WlShmError.invalidFormat, `invalid format 0x${code.toString(16)}`);
    const shape = `${width}x${height} with stride ${stride} at offset ${offset}`;
    if (offset < 0 || width <= 0 || height <= 0 || stride < leastStrideOf(code, width)) {
      throw new ProtocolError(this, WlShmError.invalidStride, `invalid buffer: ${shape}`);
    }
    const storage = { kind: 'shm', pool: this.handle, offset, width, height, stride, format: code } as const;
    if (endOf(storage) > this.size) {
      throw new ProtocolError(this, WlShmError.invalidStride, `${shape} does not fit in ${this.size} bytes`);
    }
    if (Math.max(width, height) > limits.side)
      throw new LimitError(`${shape} has a side over ${limits.side}`);
    this.users++;
    return new ShmBuffer(id, this.shm.context, storage, isOpaque(code), this);
  }

  resize(size: number): void {
    if (size < this.size)
      throw new ProtocolError(
        this,
        WlShmError.invalidFd,
        `a pool cannot shrink from ${this.size} to ${size}`,
      );
    this.size = size;
  }

  introduce(): void {
    this.copy.ensure((duplicate) => this.shm.context.renderer.addPool(this.handle, duplicate(this.fd)));
  }

  dropReference(): void {
    // Closing twice, after an exception has upset the count, could hit another client's descriptor.
    if (--this.users !== 0) return;
    if (this.copy.exists) this.shm.context.renderer.removePool(this.handle);
    closeSync(this.fd);
    poolQuota.charge(this.client, -1);
  }

  protected override cleanUp(): void {
    this.dropReference();
  }
}

export class ShmBuffer extends ClientBuffer {
  private readonly siblings: ShmBuffer[];

  constructor(
    id: NewId,
    context: BufferContext,
    override readonly storage: ShmStorage,
    opaque: boolean,
    private readonly pool: ShmPool,
  ) {
    super(id, context, storage, opaque);
    this.siblings = recentBuffers.of(this.client) ?? [];
    recentBuffers.set(this.client, this.siblings);
    if (this.siblings.push(this) > mostRecentBuffers) this.siblings.shift();
  }

  get fd(): number {
    return this.pool.fd;
  }

  override get hasSpare(): boolean {
    const { width, height } = this.storage;
    return this.siblings.some(
      (other) =>
        other !== this && other.alive && other.storage.width === width && other.storage.height === height,
    );
  }

  override checkReadable(): void {
    const fileSize = system.fileSize(this.pool.fd);
    if (fileSize >= endOf(this.storage)) return;
    throw new ProtocolError(
      this,
      WlShmError.invalidFd,
      `the buffer reaches past the end of its file of ${fileSize} bytes`,
    );
  }

  /** A copy of the pixels, without the padding of their rows. Past `longestSide`, only every so many are taken. */
  read(longestSide: number): IconImage {
    const { offset, stride, format, ...whole } = this.storage;
    const step = Math.ceil(Math.max(whole.width, whole.height) / longestSide);
    const [width, height] = [Math.floor(whole.width / step), Math.floor(whole.height / step)];
    const size = pixelFormats.get(format)?.bytesPerPixel ?? 0;
    const [pixels, line] = [Buffer.alloc(width * size * height), Buffer.alloc(whole.width * size)];
    for (let row = 0; row < height; row++) {
      readSync(this.pool.fd, line, 0, line.length, offset + row * step * stride);
      for (let byte = 0; byte < width * size; byte++)
        pixels[row * width * size + byte] = line[(byte - (byte % size)) * step + (byte % size)];
    }
    return { width, height, format, pixels };
  }

  protected override introduceStorage(): void {
    this.pool.introduce();
  }

  protected override freeStorage(): void {
    this.pool.dropReference();
  }
}
