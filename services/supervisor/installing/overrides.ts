// Makes the entries and D-Bus service files in the user's data folder agree with the list of added programs.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readlinkSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { xdgConfig, xdgData, xdgDataDirectories } from 'xdg-basedir';
import { isInterpreter, listFiles } from '#shared/freedesktop/desktop-entries';
import {
  execLineOf,
  programOf,
  runnerName,
  shellLineOf,
  wordsOfExecLine,
} from '#shared/freedesktop/exec-line';
import { readSmallFile } from '#shared/freedesktop/key-file';
import { packageRoot } from '#shared/native/load-addon';
import { bytesOf, changedCommands, mainKeysOf, mergeCommands, unwrap, wrap } from './wrapping';

const home = xdgData ?? '/';
export const applications = join(home, 'applications');
export const statePath = join(home, dirname(runnerName), 'added.json');
const runnerPath = join(home, runnerName);
const cachePath = join(applications, 'mimeinfo.cache');
const cacheHeading = '[MIME Cache]\n';

/** What a file would be without us. */
interface Original {
  readonly text: string;
  /** Whether the user wrote or edited it. If not, ours is a mere copy. */
  readonly isOwn: boolean;
  /** The text that it was copied from, if it was. */
  readonly packaged?: string;
  /** Where the link led that was in its place. */
  readonly link?: string;
}

export interface State {
  programs: string[];
  /** The bus or the daemon may have been started with fewer in `XDG_DATA_DIRS`. */
  directories: string[];
  /** By the path that we wrote. */
  files: Partial<Record<string, Original>>;
  /** Folders, and the cache of file types, that were not there before. */
  created: string[];
}

export interface Entry extends Original {
  readonly id: string;
  /** In the user's folder, where it hides `source`. */
  readonly path: string;
  readonly source?: string;
  readonly keys: ReadonlyMap<string, string>;
  readonly program: string;
}

const read = (path: string): string | undefined => readSmallFile(path)?.toString('latin1');
const linkAt = (path: string): string | undefined =>
  lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ? readlinkSync(path) : undefined;

/** It has no quotes in a usual home, since xdg-open splits `Exec` at spaces. The bus has no `%` codes. */
function prefixFor(path: string): string {
  const line = bytesOf(`${execLineOf(['/bin/sh', runnerPath])} `);
  return path.endsWith('.service') ? line.replaceAll('%%', '%') : line;
}

export function readState(): State {
  const text = readSmallFile(statePath)?.toString();
  const state = (
    text ? JSON.parse(text) : { programs: [], directories: [], files: {}, created: [] }
  ) as State;
  const directories = [...xdgDataDirectories, ...state.directories].map((path) => resolve(path));
  return { ...state, directories: [...new Set(directories)] };
}

function originalOf(path: string, packaged: string | undefined, was: Original | undefined): Original | null {
  const present = linkAt(path) ? undefined : read(path);
  const plain = (text: string): string => unwrap(text, prefixFor(path));
  if (present === undefined || (was && !was.isOwn && plain(present) === plain(was.text)))
    return packaged === undefined ? null : { text: packaged, isOwn: false, packaged };
  const text = !was ? present : plain(present) === plain(was.text) ? was.text : plain(present);
  if (!was?.packaged || !packaged) return { text, isOwn: true };
  return { text: mergeCommands(text, was.packaged, packaged), isOwn: true, packaged };
}

function listOf(state: State, folder: string, suffix: string): Entry[] {
  const own = listFiles([home], folder, suffix);
  const others = state.directories.filter((directory) => directory !== resolve(home));
  const packages = listFiles(others, folder, suffix);
  return [...new Set([...own.keys(), ...packages.keys()])].flatMap((id) => {
    const path = own.get(id) ?? join(home, folder, id + suffix);
    const link = linkAt(path) ?? state.files[path]?.link;
    const source = link ? resolve(dirname(path), link) : packages.get(id);
    const original = originalOf(path, source && read(source), state.files[path]);
    if (!original) return [];
    const keys = mainKeysOf(original.text);
    const program = basename(programOf(wordsOfExecLine(keys.get('Exec') ?? '')));
    return keys.get('Hidden') === 'true' ? [] : [{ ...original, link, id, path, source, keys, program }];
  });
}

export const listEntries = (state: State): Entry[] => listOf(state, 'applications', '.desktop');

/** What a user may call it, the surest first. */
export function namesOf({ id, program, keys }: Entry): string[][] {
  const names = [
    [id, `${id}.desktop`, isInterpreter(program) ? '' : program],
    [keys.get('Name'), keys.get('X-SnapInstanceName'), id.slice(id.lastIndexOf('.') + 1)],
  ];
  return names.map((some) => some.flatMap((name) => name || []));
}

export function entriesNamed(name: string, entries: readonly Entry[]): Entry[] {
  const wanted = basename(name).toLowerCase();
  const [sure, likely] = [0, 1].map((rank) =>
    entries.filter((entry) => namesOf(entry)[rank].some((one) => one.toLowerCase() === wanted)),
  );
  return sure.length > 0 ? sure : likely;
}

/** One that runs `false` is meant for systemd alone, and has no command to put ours before. */
function activates({ keys, program }: Entry, entry: Entry): boolean {
  const isNamed = `${keys.get('Name')}.`.startsWith(`${entry.id}.`);
  return (
    !['', 'false'].includes(program) && (isNamed || (program === entry.program && !isInterpreter(program)))
  );
}

/** Menus read a file as soon as it changes, so it is replaced whole. Returns whether it differed. */
function write(path: string, text: string, created: string[] = []): boolean {
  if (!linkAt(path) && read(path) === text) return false;
  for (let folder = dirname(path); !existsSync(folder); folder = dirname(folder)) created.push(folder);
  mkdirSync(dirname(path), { recursive: true });
  const [next, mode] = [`${path}.${process.pid}`, statSync(path, { throwIfNoEntry: false })?.mode];
  writeFileSync(next, text, { encoding: 'latin1', mode });
  renameSync(next, path);
  return true;
}

/** GLib ignores the file types of an entry that ours hides, unless the cache beside ours has them. */
function setFileTypes(state: State, path: string, types = ''): void {
  const id = bytesOf(`${basename(path, '.desktop')}.desktop;`);
  const before = read(cachePath) ?? cacheHeading;
  const missing = new Set(types.split(';').flatMap((type) => type.trim() || []));
  const text =
    before.replace(/^(.+?)=(.*)\n/gm, (line, type: string, list: string) => {
      const ids = list.split(/(?<=;)/);
      if (missing.delete(type)) return ids.includes(id) ? line : `${type}=${list}${id}\n`;
      return list === id ? '' : `${type}=${ids.filter((one) => one !== id).join('')}\n`;
    }) + [...missing].map((type) => `${type}=${id}\n`).join('');
  if (text === before) return;
  if (!existsSync(cachePath)) state.created.push(cachePath);
  if (text === cacheHeading && state.created.includes(cachePath)) rmSync(cachePath);
  else write(cachePath, text);
}

function restore(state: State, path: string, was: Original): void {
  const original = originalOf(path, undefined, was);
  if (original) return void write(path, original.text);
  if (linkAt(path)) return;
  rmSync(path, { force: true });
  if (was.link) symlinkSync(was.link, path);
  else if (path.endsWith('.desktop')) setFileTypes(state, path);
}

/** It outlives 12to11, and costs a start no Node unless a package has changed. */
function runnerOf(sources: readonly string[]): string {
  const digest = createHash('sha256')
    .update(sources.map((path) => read(path)).join(''), 'latin1')
    .digest('hex');
  return `# Programs that "12to11 -add" has added start through this. "12to11 -remove" removes it.
compositor=${shellLineOf([join(packageRoot(), 'bin', '12to11')])}
[ -x "$compositor" ] || exec "$@"
command -v node >/dev/null || PATH=$PATH:${shellLineOf([dirname(process.execPath)])}
if [ "$(cat /dev/null ${shellLineOf(sources)} 2>/dev/null | sha256sum)" != '${digest}  -' ]; then
  line=$("$compositor" -update-added -- "$@") && eval "set -- $line"
fi
exec "$compositor" -- "$@"
`;
}

/** Once the last program has been removed. */
function removeTraces(state: State): void {
  // These hold copies of menu entries, which would be left without the runner.
  const config = xdgConfig ?? '/';
  for (const folder of [
    join(homedir(), 'Desktop'),
    join(config, 'autostart'),
    join(config, 'xfce4', 'panel'),
    applications,
  ])
    for (const path of listFiles([folder], '', '.desktop').values()) {
      const text = read(path);
      if (text?.includes(prefixFor(path))) write(path, unwrap(text, prefixFor(path)));
    }
  for (const path of [runnerPath, statePath]) rmSync(path, { force: true });
  for (const path of state.created.sort().reverse())
    if (path !== cachePath && existsSync(path) && readdirSync(path).length === 0) rmdirSync(path);
}

/** The bus doesn't watch a folder that was missing when it started. Given no address, dbus-send would start a bus. */
function reloadBus(): void {
  const address = process.env.DBUS_SESSION_BUS_ADDRESS ?? `unix:path=${process.env.XDG_RUNTIME_DIR}/bus`;
  const call = ['--dest=org.freedesktop.DBus', '/org/freedesktop/DBus', 'org.freedesktop.DBus.ReloadConfig'];
  spawnSync('dbus-send', [`--bus=${address}`, '--print-reply', ...call], { timeout: 5000 });
}

/** Adding, removing and following an upgrade are all this. Returns the commands that packages have changed. */
export function reconcile(state: State): [string, string][] {
  const all = listEntries(state);
  const entries = state.programs.flatMap((name) => entriesNamed(name, all));
  const services = listOf(state, 'dbus-1/services', '.service').filter((service) =>
    entries.some((entry) => activates(service, entry)),
  );
  const wanted = new Map([...entries, ...services].map((entry) => [entry.path, entry]));
  const [changes, touched]: [[string, string][], string[]] = [[], []];
  const save = (): boolean => write(statePath, bytesOf(JSON.stringify(state)), state.created);
  const sources = [...wanted.values()].flatMap(({ packaged, source }) => (packaged && source) || []);
  write(runnerPath, bytesOf(runnerOf(sources)), state.created);
  try {
    for (const [path, was] of Object.entries(state.files)) {
      if (!was || wanted.has(path)) continue;
      restore(state, path, was);
      delete state.files[path];
      touched.push(path);
    }
    for (const { path, text, isOwn, packaged, link, keys } of wanted.values()) {
      changes.push(...changedCommands(state.files[path]?.packaged ?? '', packaged ?? ''));
      if (write(path, wrap(text, prefixFor(path)), state.created)) touched.push(path);
      state.files[path] = { text, isOwn, packaged, link };
      if (packaged && !link && path.endsWith('.desktop')) setFileTypes(state, path, keys.get('MimeType'));
    }
  } finally {
    save();
  }
  if (state.programs.length === 0) removeTraces(state);
  if (touched.some((path) => path.endsWith('.service'))) reloadBus();
  return changes;
}
