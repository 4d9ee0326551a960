/** The XIM protocol's messages, by major opcode. */
export enum Xim {
  connect = 1,
  connectReply = 2,
  error = 20,
  open = 30,
  openReply = 31,
  setEventMask = 37,
  encodingNegotiation = 38,
  encodingNegotiationReply = 39,
  getImValues = 44,
  getImValuesReply = 45,
  createIc = 50,
  createIcReply = 51,
  destroyIc = 52,
  destroyIcReply = 53,
  setIcValues = 54,
  setIcValuesReply = 55,
  setIcFocus = 58,
  unsetIcFocus = 59,
  forwardEvent = 60,
  sync = 61,
  syncReply = 62,
  commit = 63,
  resetIc = 64,
  resetIcReply = 65,
  preeditStart = 73,
  preeditStartReply = 74,
  preeditDraw = 75,
  preeditCaret = 76,
  preeditCaretReply = 77,
  preeditDone = 78,
}

/** The flags of a commit. A forwarded event has the first. */
export enum XimFlag {
  synchronous = 1,
  hasText = 2,
  hasKeysym = 4,
}

export const card16 = (...values: number[]): Buffer => Buffer.from(Uint16Array.from(values).buffer);
export const card32 = (...values: number[]): Buffer => Buffer.from(Uint32Array.from(values).buffer);

const paddedLength = (length: number): number => (length + 3) & ~3;

/** Joins the parts, and fills up to a multiple of four bytes. */
export function padded(...parts: Buffer[]): Buffer {
  return Buffer.concat(parts, paddedLength(parts.reduce((length, part) => length + part.length, 0)));
}

/** Text after a byte that gives its length. */
export function shortString(text: string): Buffer {
  const bytes = Buffer.from(text, 'latin1').subarray(0, 0xff);
  return Buffer.concat([Buffer.of(bytes.length), bytes]);
}

/** The bytes after the 16-bit length at `at`. */
function countedAt(body: Buffer, at: number): Buffer {
  return body.subarray(at + 2, at + 2 + body.readUInt16LE(at));
}

/** The ids in a list of attribute descriptions, by name. */
export function attributeIds(list: Buffer): Map<string, number> {
  const ids = new Map<string, number>();
  for (let at = 0; at + 6 <= list.length;) {
    const name = countedAt(list, at + 4);
    ids.set(name.toString('latin1'), list.readUInt16LE(at));
    at += paddedLength(6 + name.length);
  }
  return ids;
}

export interface Attributes {
  readonly [name: string]: Buffer | Attributes | undefined;
}

/** Leaves out those that the server doesn't know. */
export function packAttributes(ids: ReadonlyMap<string, number>, attributes: Attributes): Buffer {
  return Buffer.concat(
    Object.entries(attributes).flatMap(([name, value]) => {
      const id = ids.get(name);
      if (id === undefined || !value) return [];
      const bytes = Buffer.isBuffer(value) ? value : packAttributes(ids, value);
      return padded(card16(id, bytes.length), bytes);
    }),
  );
}
