// What may be read of a copy before anyone pastes it. A program makes most types only when it is asked for them.
import { bestTextType } from './text/text-types';

/** KeePassXC and others offer this type with a secret, which nobody may keep. */
const passwordHint = 'x-kde-passwordManagerHint';
/** A program that offers these has a document, and each other type is an export of that. */
const documentFormat = /svg|pdf|postscript|[ew]mf|rtf|richtext|openoffice|opendocument/i;
const listOrMarkup = /^(text\/(html|uri-list)|x-special\/)/;

function isDocument(offered: readonly string[]): boolean {
  return offered.length > 1 && offered.some((type) => documentFormat.test(type));
}

/** The best form of the plain text, or none. */
export function textAtHand(offered: readonly string[]): string[] {
  const text = bestTextType(offered);
  if (!text || offered.includes(passwordHint)) return [];
  // Toolkits name the encoding of real text. Inkscape's bare `text/plain` is one more export.
  return text === 'text/plain' && isDocument(offered) ? [] : [text];
}

/** Text, markup, lists of files, and one form of an image that isn't the picture of a text or document. */
export function typesAtHand(offered: readonly string[]): string[] {
  const text = textAtHand(offered);
  if (offered.includes(passwordHint) || isDocument(offered)) return text;
  const images = text.length > 0 ? [] : offered.filter((type) => type.startsWith('image/'));
  const image = images.includes('image/png') ? ['image/png'] : images.slice(0, 1);
  return [...text, ...image, ...offered.filter((type) => listOrMarkup.test(type))];
}
