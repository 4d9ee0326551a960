import { closeSync, constants, existsSync, fstatSync, openSync, readSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';

const mostBytes = 1 << 16;
const [loadSegment, dynamicSegment] = [1, 2];
const [neededTag, stringTableTag] = [1, 5];

/** What can be seen of a command's program without running it. */
export interface Program {
  /** Its place among the command's words. */
  readonly index: number;
  /** As it was called, and as its file is. */
  readonly names: readonly string[];
  /** The libraries that it links, or the start of its script. */
  readonly uses: string;
  hasBeside(name: string): boolean;
}

type Reader = (offset: number, length: number) => Buffer;

/** The `DT_NEEDED` names of a little-endian 64-bit ELF file. elf(5) has the fields. */
function librariesOf(read: Reader): string[] {
  const word = (bytes: Buffer, at: number): number => Number(bytes.readBigUInt64LE(at));
  const entries = (table: Buffer, size: number): Buffer[] =>
    Array.from({ length: table.length / size }, (_, index) => table.subarray(index * size));
  const header = read(0, 64);
  const segments = entries(read(word(header, 32), header.readUInt16LE(56) * 56), 56).map((entry) => ({
    type: entry.readUInt32LE(0),
    offset: word(entry, 8),
    address: word(entry, 16),
    size: word(entry, 32),
  }));
  const dynamic = segments.find(({ type }) => type === dynamicSegment);
  const tags = dynamic ? entries(read(dynamic.offset, dynamic.size), 16) : [];
  const valuesOf = (tag: number): number[] =>
    tags.filter((entry) => word(entry, 0) === tag).map((entry) => word(entry, 8));
  const [strings] = valuesOf(stringTableTag);
  const home = segments.findLast(({ type, address }) => type === loadSegment && address <= strings);
  if (!home) return [];
  return valuesOf(neededTag).map(
    (at) =>
      read(strings - home.address + home.offset + at, 256)
        .toString('latin1')
        .split('\0')[0],
  );
}

/** Empty if it can't be read, or is no sound program. */
function usesOf(path: string): string {
  let fd: number | undefined;
  try {
    const file = (fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK));
    if (!fstatSync(file).isFile()) return '';
    const read: Reader = (offset, length) => {
      const bytes = Buffer.alloc(Math.min(length, mostBytes));
      return bytes.subarray(0, readSync(file, bytes, 0, bytes.length, offset));
    };
    return read(0, 6).toString('latin1') === '\x7fELF\x02\x01'
      ? librariesOf(read).join(' ')
      : read(0, mostBytes).toString('latin1');
  } catch {
    return '';
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}

/** Looks past `env` and its settings, with which many desktop entries begin. */
function indexOfProgram(words: readonly string[]): number {
  const isOfEnv = (word: string, index: number): boolean =>
    basename(word) === 'env' ||
    (index > 0 && (/^-|=/.test(word) || /^(-[uC]|--unset|--chdir)$/.test(words[index - 1])));
  return Math.max(
    0,
    words.findIndex((word, index) => !isOfEnv(word, index)),
  );
}

/** `directory` is the command's working directory. */
export function examineProgram(
  words: readonly string[],
  { PATH = '/bin:/usr/bin' }: NodeJS.ProcessEnv,
  directory: string,
): Program {
  const index = indexOfProgram(words);
  const [word, ...args] = words.slice(index);
  const folders = word.includes('/') ? [''] : PATH.split(':');
  const found = folders.map((folder) => resolve(directory, folder, word)).find((path) => existsSync(path));
  const path = found ? realpathSync.native(found) : null;
  // Python's own file says nothing of the script that it runs.
  const script = /^python[\d.]*$/.test(basename(word))
    ? args.slice(0, 2).map((arg) => `${arg} ${usesOf(resolve(directory, arg))}`)
    : [];
  return {
    index,
    names: [basename(word), basename(path ?? word)],
    uses: [path ? usesOf(path) : '', ...script].join(' '),
    // A wrapper script often lies in a `bin` folder beside the real program.
    hasBeside: (name) => path !== null && ['.', '..'].some((up) => existsSync(join(dirname(path), up, name))),
  };
}
