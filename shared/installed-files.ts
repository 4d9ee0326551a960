// Finds the package's own files. An upgrade replaces them while a daemon runs, and a thread of the new release can't
// work with those of the old. So the daemon keeps its files open, and goes on reading the ones that it started with.
import { existsSync, fstatSync, openSync, readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';

interface Held {
  readonly root: string;
  /** By path from the root. */
  readonly descriptors: Readonly<Partial<Record<string, number>>>;
}

/** Every thread inherits environment data from the one that starts it. */
const key = '12to11 installed files';
const variable = 'FILES_OF_12TO11';
const inherited = process.env[variable];
const held = (): Held | undefined =>
  (inherited ? JSON.parse(inherited) : getEnvironmentData(key)) as Held | undefined;
const descriptorFolder = '/proc/self/fd/';

function rootAbove(folder: string): string {
  return existsSync(join(folder, 'package.json')) || folder === '/' ? folder : rootAbove(dirname(folder));
}

/** The installed package's folder, whether this runs from a bundle or from source. */
export function packageRoot(): string {
  return held()?.root ?? rootAbove(__dirname);
}

/** Call it before any thread starts. */
export function holdInstalledFiles(): void {
  const root = packageRoot();
  const paths = ['dist', 'build/Release']
    .flatMap((folder) => readdirSync(join(root, folder)).map((name) => `${folder}/${name}`))
    .filter((path) => /(\.(js|cache|wasm|node)|\/xsmp)$/.test(path));
  const descriptors = Object.fromEntries(paths.map((path) => [path, openSync(join(root, path), 'r')]));
  setEnvironmentData(key, { root, descriptors } satisfies Held);
}

/** Where to read `path` of the running release. That is its usual place while it can be, for debuggers' sake. */
export function installedFile(path: string): string {
  const usual = join(packageRoot(), path);
  const fd = held()?.descriptors[path];
  if (fd === undefined) return usual;
  const [ours, present] = [fstatSync(fd), statSync(usual, { throwIfNoEntry: false })];
  return present?.ino === ours.ino && present.dev === ours.dev ? usual : `${descriptorFolder}${fd}`;
}

/** For a process of ours, which must get `fds` as its descriptors from `firstFd` on. The caller closes them. */
export function handDown(
  paths: readonly string[],
  firstFd: number,
): { fds: number[]; variables: NodeJS.ProcessEnv } {
  const descriptors = Object.fromEntries(paths.map((path, index) => [path, firstFd + index]));
  return {
    fds: paths.map((path) => openSync(installedFile(path), 'r')),
    variables: { [variable]: JSON.stringify({ root: packageRoot(), descriptors } satisfies Held) },
  };
}

/** Without these, Node follows a descriptor's link to the name of a file that has gone, and can't load it. */
export const keepingLinks = ['--preserve-symlinks', '--preserve-symlinks-main'];

/** The `execArgv` of a thread that starts from `entry`. Usually it inherits ours, such as `--cpu-prof`. */
export function threadArguments(entry: string): string[] | undefined {
  return entry.startsWith(descriptorFolder) ? keepingLinks : undefined;
}
