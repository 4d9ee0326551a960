import { WpSinglePixelBufferManagerV1 } from '#protocols/single-pixel-buffer-v1';
import type { NewId } from '#shared/wayland/resource';
import { ClientBuffer, type BufferContext } from './client-buffer';

class SinglePixelBuffer extends ClientBuffer {}

export function offerSinglePixelBuffers(context: BufferContext): void {
  class Manager extends WpSinglePixelBufferManagerV1 {
    createU32RgbaBuffer(id: NewId, red: number, green: number, blue: number, alpha: number): ClientBuffer {
      const colour = [red >>> 16, green >>> 16, blue >>> 16, alpha >>> 16] as const;
      return new SinglePixelBuffer(
        id,
        context,
        { kind: 'solid', width: 1, height: 1, colour },
        alpha === 0xffffffff,
      );
    }
  }
  context.host.offer(Manager, (id) => new Manager(id));
}
