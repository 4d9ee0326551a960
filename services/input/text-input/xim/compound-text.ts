/** Decodes a run of bytes of one character set, whichever half of the code table they came in. */
type Charset = (bytes: number[]) => string;

const unknown: Charset = () => '\ufffd';
const ascii: Charset = (bytes) => String.fromCharCode(...bytes.map((byte) => byte & 0x7f));
const latin1: Charset = (bytes) => String.fromCharCode(...bytes.map((byte) => byte | 0x80));
const katakana: Charset = (bytes) => String.fromCharCode(...bytes.map((byte) => 0xff40 + (byte & 0x7f)));

function decode(encoding: string, bytes: ArrayLike<number>): string {
  try {
    return new TextDecoder(encoding).decode(Uint8Array.from(bytes));
  } catch {
    return unknown([]);
  }
}

function upperHalfOf(encoding: string): Charset {
  return (bytes) =>
    decode(
      encoding,
      bytes.map((byte) => byte | 0x80),
    );
}

const supplementaryKanji: Charset = (bytes) =>
  decode(
    'euc-jp',
    bytes.flatMap((byte, index) => (index % 2 ? [byte | 0x80] : [0x8f, byte | 0x80])),
  );

const isoParts = { B: 2, C: 3, D: 4, L: 5, G: 6, F: 7, H: 8, M: 9, V: 10, T: 11, Y: 13, _: 14, b: 15 };

/** By the final byte of the escape sequence, for sets of 94, 96 and 94 × 94 characters. */
const sets94: Record<string, Charset | undefined> = { B: ascii, J: ascii, I: katakana };
const sets96: Record<string, Charset | undefined> = {
  A: latin1,
  ...Object.fromEntries(
    Object.entries(isoParts).map(([final, part]) => [final, upperHalfOf(`iso-8859-${part}`)]),
  ),
};
const wideSets: Record<string, Charset | undefined> = {
  A: upperHalfOf('gbk'),
  B: upperHalfOf('euc-jp'),
  C: upperHalfOf('euc-kr'),
  D: supplementaryKanji,
};

const escape = '\x1b';
const endOfName = '\x02';
const endOfUtf8 = `${escape}%@`;

/** Reads X's Compound Text: ISO 2022, with segments of UTF-8 and of named encodings. */
export function decodeCompoundText(bytes: Buffer): string {
  const source = bytes.toString('latin1');
  let [left, right] = [ascii, latin1];
  let text = '';
  let at = 0;
  const take = (pattern: RegExp): string => {
    const match = pattern.exec(source.slice(at))?.[0] ?? '';
    at += match.length;
    return match;
  };
  const takeBytes = (pattern: RegExp): number[] => [...Buffer.from(take(pattern), 'latin1')];

  while (at < source.length) {
    if (source[at] !== escape) {
      if (/[!-~]/.test(source[at])) text += left(takeBytes(/^[!-~]+/));
      else if (source[at] >= '\xa0') text += right(takeBytes(/^[\xa0-\xff]+/));
      // The direction of text is for the client to work out.
      else if (source[at] === '\x9b') take(/^.[0-?]*[@-~]?/);
      else text += take(/^[^]/).replace(/[^\t\n ]/, '');
      continue;
    }
    const sequence = take(/^.[ -/]*[0-~]?/).slice(1);
    const [kind, final] = [sequence.slice(0, -1), sequence.slice(-1)];
    if (sequence === '%G') {
      const end = source.includes(endOfUtf8, at) ? source.indexOf(endOfUtf8, at) : source.length;
      text += bytes.toString('utf8', at, end);
      at = end;
    } else if (kind === '%/') {
      const end = at + 2 + (bytes[at] & 0x7f) * 128 + (bytes[at + 1] & 0x7f);
      const nameEnd = source.indexOf(endOfName, at);
      text += decode(
        source.slice(at + 2, nameEnd).replace(/-0$|^microsoft-/i, ''),
        bytes.subarray(nameEnd + 1, end),
      );
      at = end;
    } else if (kind === '(' || kind === '$(') {
      left = (kind === '(' ? sets94 : wideSets)[final] ?? unknown;
    } else if (kind === ')' || kind === '-' || kind === '$)') {
      right = { ')': sets94, '-': sets96, '$)': wideSets }[kind][final] ?? unknown;
    }
  }
  return text;
}
