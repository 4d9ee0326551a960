// The parts of the `x11` package that we use. Its client object is not one of them: that copies
// each event three times, flushes from a timer and brings every extension along.

declare module 'x11/lib/framebuffer' {
  /** Serves the handshake's exact-length reads from what `write` is given, and emits what it puts. */
  export default class FrameBuffer {
    write(received: Buffer): void;
    on(event: 'data', listener: (toSend: Buffer) => void): void;
  }
}

declare module 'x11/lib/auth' {
  export default function findCookie(
    displayNumber: string,
    address: string,
    family: string | undefined,
    done: (error: Error | null, cookie?: { authName: string; authData: string }) => void,
  ): void;
}

declare module 'x11/lib/handshake' {
  import type FrameBuffer from 'x11/lib/framebuffer';

  export interface ServerHello {
    resource_base: number;
    resource_mask: number;
    max_request_length: number;
    screen: {
      root: number;
      root_visual: number;
      root_depth: number;
      default_colormap: number;
      pixel_width: number;
      pixel_height: number;
      mm_width: number;
      mm_height: number;
      depths: Record<number, Record<number, { vid: number; class: number }>>;
    }[];
  }

  export function writeClientHello(
    stream: FrameBuffer,
    displayNumber: undefined,
    address: undefined,
    family: undefined,
    cookie: { name: string; data: string },
  ): void;
  export function readServerHello(
    stream: FrameBuffer,
    done: (error: Error | null, hello: ServerHello) => void,
  ): void;
}

declare module 'x11/lib/corereqs' {
  /** By request name: its packer and, if it has a reply, an unpacker of the bytes after the header. */
  const requests: Record<string, [(...args: unknown[]) => Buffer, (body: Buffer, detail: number) => unknown]>;
  export default requests;
}

declare module 'x11/lib/xerrors' {
  export const errorText: Record<number, string | undefined>;
}
