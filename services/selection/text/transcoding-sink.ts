import { setImmediate as nextTurn } from 'node:timers/promises';
import { ascii, decoderOf, utf8, type Encoding } from '#shared/text/charsets';
import { compoundText, compoundTextDecoder, encodeCompoundText } from '#shared/text/compound-text';
import type { Sink } from '../transfer/sink';

/** A larger piece would keep the actor from its other work. */
const sliceBytes = 64 * 1024;

function encode(text: string, encoding: Encoding): Buffer {
  if (encoding === utf8) return Buffer.from(text);
  if (encoding === compoundText) return encodeCompoundText(text);
  const missing = encoding === ascii ? /[\u0080-\u{10ffff}]/gu : /[\u0100-\u{10ffff}]/gu;
  return Buffer.from(text.replace(missing, '?'), 'latin1');
}

/** A sink for text in one encoding that feeds a sink for another. */
export function transcodingSink(from: Encoding, to: Encoding, next: Sink): Sink {
  if (from === to) return next;
  const decode = from === compoundText ? compoundTextDecoder() : decoderOf(from);
  return {
    async write(bytes) {
      for (let at = 0; at < bytes.length; at += sliceBytes) {
        if (at > 0) await nextTurn();
        await next.write(encode(decode(Buffer.from(bytes.subarray(at, at + sliceBytes)), false), to));
      }
    },
    async end() {
      await next.write(encode(decode(Buffer.alloc(0), true), to));
      await next.end();
    },
  };
}
