// The X event or error that is being handled. One buffer serves for all, so read it before taking the next.

export const errorCode = 0;

/** Room for the longest that we read, Present's CompleteNotify. */
export const eventBytes = new Uint8Array(44);
const view = new DataView(eventBytes.buffer);

export function card16(at: number): number {
  return view.getUint16(at, true);
}

export function card32(at: number): number {
  return view.getUint32(at, true);
}

export function card64(at: number): number {
  return card32(at) + card32(at + 4) * 2 ** 32;
}
