import { MIMEType } from 'node:util';
import { ascii, encodingNamed, latin1, utf8, type Encoding } from '#shared/text/charsets';
import { compoundText } from '#shared/text/compound-text';

const writableEncodings = [utf8, latin1, ascii, compoundText];

/** `TEXT` leaves the choice to its sender, and ours is UTF-8. */
const xTextTypes = new Map([
  ['UTF8_STRING', utf8],
  ['COMPOUND_TEXT', compoundText],
  ['TEXT', utf8],
  ['STRING', latin1],
]);

const plainText = /^text\/plain[ \t]*(;|$)/i;
const textForms = ['text/plain;charset=utf-8', 'text/plain', ...xTextTypes.keys()];

/** For plain text only, since anything that is no MIME type would throw. */
function declaredCharset(type: string): string | undefined {
  return plainText.test(type) ? new MIMEType(type).params.get('charset')?.toLowerCase() : undefined;
}

/** The encoding of an X target or a MIME type. Null unless it is plain text that we can read. */
export function encodingOf(type: string): Encoding | null {
  if (!plainText.test(type)) return xTextTypes.get(type) ?? null;
  // The standard says ASCII, and programs send UTF-8, which includes that.
  return encodingNamed(declaredCharset(type) ?? utf8);
}

/** The type that loses least. `UTF8_STRING` leads because GTK puts CRLF in its `text/plain`. */
export function bestTextType(offered: readonly string[]): string | undefined {
  const text = offered.filter(encodingOf);
  const preferences: ((type: string) => boolean)[] = [
    (type) => type === 'UTF8_STRING',
    (type) => declaredCharset(type) !== undefined && encodingOf(type) === utf8,
    (type) => declaredCharset(type)?.startsWith('utf') === true,
    (type) => type === 'COMPOUND_TEXT',
    (type) => type.includes('/'),
    (type) => type === 'TEXT',
  ];
  return preferences.map((preferred) => text.find(preferred)).find(Boolean) ?? text[0];
}

/** The types to show the other side: those offered and, if there is text, each usual form of it. */
export function withTextForms(offered: readonly string[]): string[] {
  return [...new Set([...offered, ...(offered.some(encodingOf) ? textForms : [])])];
}

export interface Route {
  /** What to ask the source for. */
  readonly type: string;
  /** Null where the bytes pass unchanged. */
  readonly conversion: { readonly from: Encoding; readonly to: Encoding } | null;
}

/** How to get `wanted` from a source that has `offered`. */
export function findRoute(wanted: string, offered: readonly string[]): Route | null {
  // X's own text types are made afresh, because wl-copy, foot and xsel label UTF-8 with all of them.
  if (offered.includes(wanted) && !xTextTypes.has(wanted)) return { type: wanted, conversion: null };
  const to = encodingOf(wanted);
  const type = bestTextType(offered);
  const from = type && encodingOf(type);
  return from && to && writableEncodings.includes(to) ? { type, conversion: { from, to } } : null;
}
