import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { xdgDataDirectories } from 'xdg-basedir';
import { programOf, wordsOfExecLine } from './exec-line';
import { readKeyFile } from './key-file';

const suffix = '.desktop';

/** What a program's `.desktop` file says about its windows. */
export interface DesktopEntry {
  /** The desktop file id without its suffix. */
  readonly id: string;
  readonly icon: string | null;
  readonly startupWmClass: string | null;
  /** The name of the program that it runs. */
  readonly program: string;
  readonly noDisplay: boolean;
}

function entryAt(id: string, path: string): DesktopEntry | null {
  const keys = readKeyFile(path).get('Desktop Entry');
  if (!keys || keys.get('Hidden') === 'true') return null;
  return {
    id,
    icon: keys.get('Icon') || null,
    startupWmClass: keys.get('StartupWMClass') || null,
    program: basename(programOf(wordsOfExecLine(keys.get('Exec') ?? ''))),
    noDisplay: keys.get('NoDisplay') === 'true',
  };
}

/** Paths by id. An earlier directory hides a later one's, and a subdirectory becomes a prefix with a dash. */
export function listFiles(
  dataDirectories: readonly string[],
  folder: string,
  suffix: string,
): Map<string, string> {
  const paths = new Map<string, string>();
  for (const directory of dataDirectories.map((data) => join(data, folder))) {
    try {
      for (const name of readdirSync(directory, { recursive: true, encoding: 'utf8' })) {
        const id = name.slice(0, -suffix.length).replaceAll('/', '-');
        if (name.endsWith(suffix) && !paths.has(id)) paths.set(id, join(directory, name));
      }
    } catch {
      // Few of the directories exist.
    }
  }
  return paths;
}

/** The entries as one program found them. Reading them all takes longer than opening a window. */
interface Index {
  readonly stamp: string;
  readonly paths: ReadonlyMap<string, string>;
  /** Those for menus first. */
  entries?: readonly DesktopEntry[];
}

let lastIndex: Index | null = null;

/** Another process looks afresh, so that starting a program again shows an edit. */
function indexFor(pid: number): Index {
  const folders = xdgDataDirectories.map((data) => join(data, 'applications')).filter(existsSync);
  const times = folders.map((folder) => statSync(folder, { throwIfNoEntry: false })?.mtimeMs);
  const stamp = String([pid, times]);
  if (lastIndex?.stamp !== stamp)
    lastIndex = { stamp, paths: listFiles(xdgDataDirectories, 'applications', suffix) };
  return lastIndex;
}

/**
 * The entry of a program that goes by these names, best first. An app id should be the entry's id, but GTK 3 and Qt
 * often give the program's name, so this goes on as task bars do: by `StartupWMClass`, the id's last part, and `Exec`.
 */
export function findDesktopEntry(names: readonly string[], pid: number): DesktopEntry | null {
  const index = indexFor(pid);
  const { paths } = index;
  const ids = names.map((name) =>
    name.endsWith(suffix) && !paths.has(name) ? name.slice(0, -suffix.length) : name,
  );
  for (const id of ids) {
    const path = paths.get(id);
    const entry = path && entryAt(id, path);
    if (entry) return entry;
  }
  const entries = (index.entries ??= [...paths]
    .flatMap(([id, path]) => entryAt(id, path) ?? [])
    .sort((a, b) => Number(a.noDisplay) - Number(b.noDisplay)));
  const lastPart = (id: string): string => id.slice(id.lastIndexOf('.') + 1);
  const wanted = ids.map((id) => id.toLowerCase());
  const tests: ((entry: DesktopEntry, name: string) => boolean)[] = [
    ({ id }, name) => id.toLowerCase() === name,
    ({ startupWmClass }, name) => startupWmClass?.toLowerCase() === name,
    ({ id }, name) => lastPart(id).toLowerCase() === name,
    ({ program }, name) => program.toLowerCase() === name && !isInterpreter(name),
    ({ id, program }, name) => id.toLowerCase() === lastPart(name) && id === program,
  ];
  for (const matches of tests) {
    const entry = entries.find((one) => wanted.some((name) => matches(one, name)));
    if (entry) return entry;
  }
  return null;
}

/** Many unrelated entries run these. */
export function isInterpreter(name: string): boolean {
  return /^(sh|bash|python[\d.]*|perl|java|node|wine|flatpak|snap|electron\d*)$/.test(name);
}
