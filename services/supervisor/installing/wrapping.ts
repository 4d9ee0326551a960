// Puts a command before those of a desktop entry or a D-Bus service file, and takes it away again. No other line changes.
// Text here has one character for each byte, so that a stray Latin-1 comment comes through.
import { delimiter, dirname } from 'node:path';
import { programOf, wordsOfExecLine } from '#shared/freedesktop/exec-line';
import { parseKeyFile, type KeyFile } from '#shared/freedesktop/key-file';

const execKey = /^([ \t]*Exec[ \t]*=[ \t]*)(\S.*)/gm;
const mainHeading = /^[ \t]*\[(Desktop Entry|D-BUS Service)\].*\n/m;
/** Before a key, this turns it off. */
const mark = 'X-12to11-';

export const bytesOf = (text: string): string => Buffer.from(text).toString('latin1');
export const groupsOf = (text: string): KeyFile => parseKeyFile(Buffer.from(text, 'latin1').toString());

export function mainKeysOf(text: string): ReadonlyMap<string, string> {
  const groups = groupsOf(text);
  return groups.get('Desktop Entry') ?? groups.get('D-BUS Service') ?? new Map();
}

/** It also drops a byte-order mark, at which GLib refuses a file, and carriage returns. */
export function unwrap(text: string, prefix: string): string {
  return text
    .replace(/^\xef\xbb\xbf/, '')
    .replace(/\r\n?/g, '\n')
    .replace(execKey, (line, key: string, value: string) =>
      value.startsWith(prefix) ? key + value.slice(prefix.length) : line,
    )
    .replace(text.includes(`${mark}Added=TryExec`) ? /^(X-12to11-Added|TryExec)=.*\n/gm : /$^/, '')
    .replace(new RegExp(`^${mark}`, 'gm'), '');
}

/** A program elsewhere may move at an upgrade, and an entry that tried it would then hide the package's own. */
function hasLastingName(program: string): boolean {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return /^[\w./+-]+$/.test(program) && (!program.includes('/') || folders.includes(dirname(program)));
}

export function wrap(original: string, prefix: string): string {
  const text = unwrap(original, prefix);
  const keys = mainKeysOf(text);
  const tried = keys.get('TryExec') ?? programOf(wordsOfExecLine(keys.get('Exec') ?? ''));
  // With these the bus or systemd would start it, on the display of the latest login.
  const off = keys.has('Exec') ? ['DBusActivatable', 'SystemdService'] : [];
  if (!hasLastingName(tried)) off.push('TryExec');
  // A menu hides the entry of a program that is gone by the first word of `Exec`, which is now ours.
  const addsTry = groupsOf(text).has('Desktop Entry') && !keys.has('TryExec') && hasLastingName(tried);
  return text
    .replace(execKey, (_, key: string, value: string) => key + prefix + value)
    .replace(/^(\w+)[ \t]*=/gm, (line, key: string) => (off.includes(key) ? mark + line : line))
    .replace(mainHeading, (line) => (addsTry ? `${line}${mark}Added=TryExec\nTryExec=${tried}\n` : line));
}

/** The `Exec` values that differ between two releases of a file, old and new. */
export function changedCommands(before: string, after: string): [string, string][] {
  const now = groupsOf(after);
  return [...groupsOf(before)].flatMap(([group, keys]) => {
    const [old, present] = [keys.get('Exec'), now.get(group)?.get('Exec')];
    return old && present && old !== present ? [[old, present]] : [];
  });
}

/** Gives a copy that the user has edited the package's new commands, where it still has the old ones. */
export function mergeCommands(text: string, before: string, after: string): string {
  const valueOf = (line: string): string => mainKeysOf(`[Desktop Entry]\n${line}`).get('Exec') ?? '';
  const changes = new Map(changedCommands(before, after));
  const lines = after.match(execKey) ?? [];
  return text.replace(
    execKey,
    (line) => lines.find((one) => valueOf(one) === changes.get(valueOf(line))) ?? line,
  );
}
