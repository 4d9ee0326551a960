import { runJob } from '#shared/jobs';
import type { Encoding } from '#shared/text/charsets';
import type { Sink } from '../transfer/sink';
import transcode from './transcode.job';

/** Less than this is converted sooner than a thread starts. */
const mostInlineBytes = 256 * 1024;

/** A sink for text in one encoding that feeds a sink for another. */
export function transcodingSink(from: Encoding, to: Encoding, next: Sink): Sink {
  if (from === to) return next;
  let carry: Uint8Array = new Uint8Array(0);
  let total = 0;
  const convert = async (more: Uint8Array, last: boolean): Promise<void> => {
    total += more.length;
    const piece = { bytes: Buffer.concat([carry, more]), from, to, last };
    const inline = last || total <= mostInlineBytes;
    const result = inline ? transcode(piece) : await runJob<typeof transcode>('transcode', piece);
    carry = result.carry;
    await next.write(result.output);
  };
  return {
    write: (bytes) => convert(bytes, false),
    end: () => convert(new Uint8Array(0), true).then(() => next.end()),
  };
}
