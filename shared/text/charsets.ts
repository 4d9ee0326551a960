/** A charset's name in lower case. */
export type Encoding = string;

export const utf8 = 'utf-8';
export const latin1 = 'iso-8859-1';
export const ascii = 'us-ascii';

const aliases = new Map([
  ['utf8', utf8],
  ['latin1', latin1],
  ['iso8859-1', latin1],
  ['ascii', ascii],
  ['ansi_x3.4-1968', ascii],
]);

/** Null for a charset that we can't read. */
export function encodingNamed(name: string): Encoding | null {
  const encoding = aliases.get(name.toLowerCase()) ?? name.toLowerCase();
  try {
    new TextDecoder(encoding);
    return encoding;
  } catch {
    return null;
  }
}

/** Reads a text piece by piece, wherever it was cut. */
export type Decoder = (bytes: Buffer, last: boolean) => string;

export function decoderOf(encoding: Encoding): Decoder {
  // TextDecoder takes Latin-1 for Windows-1252.
  if (encoding === latin1) return (bytes) => bytes.toString('latin1');
  if (encoding === 'utf-16') return utf16Decoder();
  const decoder = new TextDecoder(encoding, { ignoreBOM: encoding === utf8 });
  return (bytes, last) => decoder.decode(bytes, { stream: !last });
}

/** TextDecoder takes UTF-16 for little-endian, whatever its byte order mark says. */
function utf16Decoder(): Decoder {
  let start = Buffer.alloc(0);
  let decode: Decoder | undefined;
  return (bytes, last) => {
    if (decode) return decode(bytes, last);
    start = Buffer.concat([start, bytes]);
    if (start.length < 2 && !last) return '';
    decode = decoderOf(start[0] === 0xfe && start[1] === 0xff ? 'utf-16be' : 'utf-16le');
    return decode(start, last);
  };
}

export function decodeWhole(bytes: Buffer, encoding: Encoding): string {
  return decoderOf(encoding)(bytes, true);
}
