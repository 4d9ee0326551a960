// What an input method sends. All but the replies begin after the ids of the method and the context.
import { align, bytes, card16, card32, card8, decoder, int32, list, pad } from '#shared/x/layout';
import { XimFlag } from './packets';

export const header = decoder({
  type: card8,
  _minor: pad(1),
  words: card16,
  body: bytes(({ words }) => words * 4),
});
export const ids = decoder({ method: card16, context: card16, rest: bytes() });

export const openReply = decoder({
  method: card16,
  length: card16,
  methodAttributes: bytes('length'),
  _contextLength: pad(4),
  contextAttributes: bytes(),
});

/** The reply to a question for `queryInputStyle` alone. */
export const stylesReply = decoder({
  _methodAndAttribute: pad(8),
  count: card16,
  _unused: pad(2),
  styles: list(card32, 'count'),
});

export const setEventMask = decoder({ forwarded: card32 });
export const flagsOf = decoder({ flags: card16 });

export const forwardEvent = decoder({
  _flagsAndSerial: pad(4),
  eventType: card8,
  key: card8,
  _sequence: pad(2),
  time: card32,
});

const keysymCommit = decoder({ _flags: pad(4), keysym: card32 });
const textCommit = decoder({
  flags: card16,
  _keysym: bytes(({ flags }) => (flags & XimFlag.hasKeysym ? 6 : 0)),
  length: card16,
  text: bytes('length'),
});

/** A commit has text, a keysym or both. */
export function commit(body: Buffer): { text: Buffer } | { keysym: number } {
  const { flags } = flagsOf(body);
  if (flags & XimFlag.hasText) return textCommit(body);
  return flags & XimFlag.hasKeysym ? keysymCommit(body) : { keysym: 0 };
}

export const preeditCaret = decoder({ position: int32, direction: card32 });

export const preeditDraw = decoder({
  caret: int32,
  first: int32,
  replaced: int32,
  status: card32,
  length: card16,
  text: bytes('length'),
  _afterText: align,
  feedbackBytes: card16,
  _unused: pad(2),
  feedback: list(card32, ({ feedbackBytes }) => feedbackBytes >> 2),
});
