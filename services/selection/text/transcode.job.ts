import { ascii, decodeCharset, utf8, type Encoding } from '#shared/text/charsets';
import { compoundText, decodeCompoundText, encodeCompoundText } from '#shared/text/compound-text';

export interface Piece {
  /** Led by the `carry` of the piece before. */
  readonly bytes: Uint8Array;
  readonly from: Encoding;
  readonly to: Encoding;
  readonly last: boolean;
}

function encode(text: string, encoding: Encoding): Buffer {
  if (encoding === utf8) return Buffer.from(text);
  if (encoding === compoundText) return encodeCompoundText(text);
  const missing = encoding === ascii ? /[\u0080-\u{10ffff}]/gu : /[\u0100-\u{10ffff}]/gu;
  return Buffer.from(text.replace(missing, '?'), 'latin1');
}

/** Converts one piece of a text. It keeps no state, so any thread can do the next. */
export default function transcode({ bytes, from, to, last }: Piece): {
  output: Uint8Array;
  carry: Uint8Array;
} {
  const input = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const { text, carry } =
    from === compoundText ? decodeCompoundText(input, last) : decodeCharset(input, from, last);
  // A view would take all of its buffer across threads.
  return { output: encode(text, to), carry: new Uint8Array(carry) };
}
