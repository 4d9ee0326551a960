// What the renderer and the converter's process say to each other. Each message is one packet.
import { Packr } from 'msgpackr/pack';
import type { ColorRepresentation } from '#shared/color-representation';
import type { Size } from '#shared/geometry/rect';
import type { Dmabuf, DmabufFormats } from '#shared/messages/dmabuf';
import { system } from '#shared/native/system';

export const childsFd = { socket: 3, device: 4, firstFile: 5 } as const;

/** The process begins with it. */
export type Greeting =
  { readonly formats: DmabufFormats; readonly driver: string } | { readonly problem: string };

/** Each call returns whether it worked. The caller chooses the ids, and keeps its descriptors. */
export interface Drawing {
  addSource(id: number, dmabuf: Dmabuf): boolean;
  addTarget(id: number, dmabuf: Dmabuf): boolean;
  /** The result is complete on return. */
  convert(source: number, target: number, size: Size, color: ColorRepresentation): boolean;
  remove(id: number): boolean;
}

export type Request = { [Method in keyof Drawing]: [Method, ...Parameters<Drawing[Method]>] }[keyof Drawing];

const packer = new Packr({ useRecords: false });
let packet: Buffer | undefined;

export function send(
  socket: number,
  message: Greeting | Request | boolean,
  fds: readonly number[] = [],
): boolean {
  const bytes = packer.pack(message);
  return system.send(socket, bytes, 0, bytes.length, fds) > 0;
}

/** Null if the other side has gone, or is silent for that long. -1 waits without end. */
export function receive<Message>(socket: number, milliseconds: number, fds: number[] = []): Message | null {
  packet ??= Buffer.allocUnsafeSlow(1 << 17);
  system.awaitReadable(socket, milliseconds);
  const length = system.receive(socket, packet, 0, packet.length, fds);
  return length > 0 ? (packer.unpack(packet.subarray(0, length)) as Message) : null;
}
