import { readFileSync, statSync } from 'node:fs';

const mostBytes = 4 << 20;

/** Keys and values, by group. */
export type KeyFile = ReadonlyMap<string, ReadonlyMap<string, string>>;

/** Null unless it is a regular file of a sane size. Opening a FIFO would block. */
export function readSmallFile(path: string): Buffer | null {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats?.isFile() && stats.size <= mostBytes ? readFileSync(path) : null;
  } catch {
    return null;
  }
}

/** The format of desktop entries, `index.theme` and toolkits' settings. Translated keys are left out. */
export function parseKeyFile(text: string): KeyFile {
  const groups = new Map<string, Map<string, string>>();
  let group: Map<string, string> | undefined;
  for (const line of text.split(/[\r\n]+/)) {
    const [, heading, key, value] = /^\s*(?:\[(.*)\]|([\w-]+)\s*=(.*))/.exec(line) ?? [];
    if (heading !== undefined) groups.set(heading, (group = groups.get(heading) ?? new Map()));
    else if (key)
      group?.set(
        key,
        value.trim().replace(/\\([s\\])/g, (_, escaped) => (escaped === 's' ? ' ' : '\\')),
      );
  }
  return groups;
}

/** Empty if the file can't be read. */
export function readKeyFile(path: string): KeyFile {
  return parseKeyFile(readSmallFile(path)?.toString() ?? '');
}
