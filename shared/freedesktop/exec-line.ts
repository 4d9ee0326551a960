/** The value of an `Exec` key that runs these words, by the Desktop Entry Specification. It quotes first, and then escapes. */
export function execLineOf(words: readonly string[]): string {
  const quoted = (word: string): string =>
    /^[\w@%+=:,./-]+$/.test(word) ? word : `"${word.replace(/["`$\\]/g, '\\$&')}"`;
  const escapes: Record<string, string> = { '\\': '\\\\', '\n': '\\n', '\r': '\\r', '\t': '\\t', '%': '%%' };
  return words
    .map(quoted)
    .join(' ')
    .replace(/[\\\n\r\t%]/g, (character) => escapes[character]);
}

/** The same for a shell. */
export function shellLineOf(words: readonly string[]): string {
  return words
    .map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`))
    .join(' ');
}
