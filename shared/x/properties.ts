import { Predefined } from './atoms';
import { none, type AnyXConnection } from './connection';

export interface Property {
  readonly type: number;
  /** Bits per item: 8, 16 or 32. */
  readonly format: number;
  readonly data: Buffer;
  /** What `mostBytes` left unread. */
  readonly bytesAfter: number;
}

export interface ReadOptions {
  /** Deletes the property if the read reaches its end. */
  readonly remove?: boolean;
  /** Both are multiples of 4. */
  readonly offset?: number;
  readonly mostBytes?: number;
}

enum Mode {
  replace = 0,
  append = 2,
}

const changeHeaderBytes = 24;

/** Null if the property or the window is missing. */
export async function getProperty(
  x: AnyXConnection,
  window: number,
  property: number,
  options: ReadOptions = {},
): Promise<Property | null> {
  const { remove = false, offset = 0, mostBytes = 1 << 30 } = options;
  const reply = await x.askCore<Property>(
    'GetProperty',
    Number(remove),
    window,
    property,
    none,
    offset / 4,
    mostBytes / 4,
  );
  return reply?.type ? reply : null;
}

/** Cardinals, atoms or windows. Programs get types wrong, so any will do. Other formats count as empty. */
function wordsOf(property: Property | null): number[] {
  if (property?.format !== 32) return [];
  return Array.from({ length: property.data.length / 4 }, (_, index) =>
    property.data.readUInt32LE(index * 4),
  );
}

export async function getWords(x: AnyXConnection, window: number, property: number): Promise<number[]> {
  return wordsOf(await getProperty(x, window, property));
}

/** Reads `STRING` as Latin-1 and any other type as UTF-8. */
export async function getText(x: AnyXConnection, window: number, property: number): Promise<string | null> {
  const value = await getProperty(x, window, property);
  if (value?.format !== 8) return null;
  return value.data.toString(value.type === (Predefined.STRING as number) ? 'latin1' : 'utf8');
}

/** The most that one request, and so one PropertyNotify, can carry. */
export function mostPropertyBytes(x: AnyXConnection): number {
  return x.mostRequestBytes - changeHeaderBytes;
}

/** Data of any length: what doesn't fit in one request is appended by more. */
export function setProperty(
  x: AnyXConnection,
  window: number,
  property: number,
  type: number,
  format: 8 | 16 | 32,
  data: Uint8Array,
): void {
  const bytes = Buffer.from(data.buffer, data.byteOffset, data.byteLength);
  const step = mostPropertyBytes(x);
  for (let at = 0; at === 0 || at < bytes.length; at += step) {
    const mode = at === 0 ? Mode.replace : Mode.append;
    x.sendCore('ChangeProperty', mode, window, property, type, format, bytes.subarray(at, at + step));
  }
}

/** Cardinals, atoms, windows or hints, as `type` says. */
export function setWords(
  x: AnyXConnection,
  window: number,
  property: number,
  type: number,
  words: ArrayLike<number>,
): void {
  setProperty(x, window, property, type, 32, new Uint8Array(Uint32Array.from(words).buffer));
}

/** Writes `STRING` as Latin-1, with `?` for what that lacks, and any other type as UTF-8. */
export function setText(
  x: AnyXConnection,
  window: number,
  property: number,
  type: number,
  text: string,
): void {
  const latin1 = type === (Predefined.STRING as number);
  const bytes = latin1
    ? Buffer.from(text.replace(/[\u0100-\u{10ffff}]/gu, '?'), 'latin1')
    : Buffer.from(text);
  setProperty(x, window, property, type, 8, bytes);
}

export function deleteProperty(x: AnyXConnection, window: number, property: number): void {
  x.sendCore('DeleteProperty', window, property);
}
