// The parts of the `x11` package that we use. Its client object is not one of them: that copies
// each event three times, flushes from a timer and brings every extension along.

declare module 'x11/lib/corereqs' {
  /** By request name: its packer and, if it has a reply, an unpacker of the bytes after the header. */
  const requests: Record<string, [(...args: unknown[]) => Buffer, (body: Buffer, detail: number) => unknown]>;
  export default requests;
}

declare module 'x11/lib/xerrors' {
  export const errorText: Record<number, string | undefined>;
}
