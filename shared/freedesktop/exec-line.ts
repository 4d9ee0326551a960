import { basename } from 'node:path';

/** The script in the user's data folder that `-add` puts before a program's command. */
export const runnerName = '12to11/run';

/** The words of an `Exec` value as `parseKeyFile` gives it. GLib takes a shell's single quotes too. */
export function wordsOfExecLine(line: string): string[] {
  const part = /"((?:\\.|[^"\\])*)"|'([^']*)'|\\(.)/g;
  const unquoted = (_: string, double?: string, single?: string, escaped = ''): string =>
    double?.replace(/\\(["`$\\])/g, '$1') ?? single ?? escaped;
  return (line.match(new RegExp(`(?:${part.source}|\\S)+`, 'g')) ?? []).map((word) =>
    word.replace(part, unquoted),
  );
}

/** The program that these words end up running, past our runner, and `env` with its arguments. */
export function programOf(words: readonly string[]): string {
  const own = words.slice(words[1]?.endsWith(`/${runnerName}`) ? 2 : 0);
  const isProgram = (word: string, at: number): boolean =>
    !['env', '12to11'].includes(basename(word)) &&
    !/^-|=/.test(word) &&
    !/^(-[uC]|--unset)$/.test(own[at - 1]);
  return own.find(isProgram) ?? '';
}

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
