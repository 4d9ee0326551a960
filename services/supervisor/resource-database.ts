import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import type { CommandLine } from './command-line';
import { xrm, type XServer } from './native/xrm';

/** UTF-16 says so in its first bytes, and what is not valid UTF-8 is Latin-1, X's old default. */
function decode(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return bytes.toString('utf16le', 2);
  if (bytes[0] === 0xfe && bytes[1] === 0xff)
    return Buffer.from(bytes.subarray(2, bytes.length & ~1))
      .swap16()
      .toString('utf16le');
  const lines = bytes.toString('latin1').split('\n');
  const decodeLine = (line: Buffer): string => line.toString(isUtf8(line) ? 'utf8' : 'latin1');
  return lines.map((line) => decodeLine(Buffer.from(line, 'latin1'))).join('\n');
}

/** Xlib would keep a carriage return in the value, miss a continuation before one, and put Unicode's blanks in the name. */
function tidy(text: string): string {
  return text
    .replace(/\r\n?/g, '\n')
    .replace(/\\[ \t]+$/gm, '\\')
    .replace(/^[^:\n]*/gm, (name) => name.replace(/[\u00a0\ufeff]/g, ' '));
}

/** The X resources that apply to this run. */
export class ResourceDatabase {
  private readonly text: Buffer;
  private readonly name: string;
  private readonly className: string;

  constructor(
    server: Pick<XServer, 'resourceManager'>,
    { values }: CommandLine,
    private readonly warn: (message: string) => void,
    { HOME: home = homedir(), XENVIRONMENT: environmentFile }: NodeJS.ProcessEnv = process.env,
  ) {
    const fromServer = server.resourceManager();
    for (const line of values.xrm)
      if (!line.includes(':')) warn(`-xrm has "${line}", but needs a colon, as in "*renderer: egl"`);
    const sources = [
      fromServer ? tidy(decode(fromServer)) : this.readFile(join(home, '.Xdefaults'), false),
      environmentFile ? this.readFile(environmentFile, true) : '',
      ...values.xrm.map(tidy),
    ];
    // The empty line ends a continuation that a source leaves open.
    this.text = Buffer.from(sources.join('\n\n'));
    this.name = values.name.at(-1) ?? basename(process.argv[1]);
    this.className = values.class.at(-1) ?? '12to11';
  }

  /** The value without surrounding blanks, or null if there is none. */
  get(name: string, className: string = name[0].toUpperCase() + name.slice(1)): string | null {
    const value = xrm.lookUp(this.text, `${this.name}.${name}`, `${this.className}.${className}`);
    return value && decode(value).trim();
  }

  /** Includes are followed here and not by Xlib, so that those files are tidied too. */
  private readFile(path: string, required: boolean, includers: readonly string[] = []): string {
    try {
      if (includers.includes(path)) throw new Error('it includes itself');
      const text = decode(readFileSync(path));
      // Xlib would stop there, and miss the sources that follow.
      if (text.includes('\0')) throw new Error('it has NUL bytes; save it as UTF-8');
      return tidy(text).replace(/^[ \t]*#[ \t]*include[ \t]*"([^"\n]*)".*$/gm, (_, file: string) =>
        this.readFile(resolve(dirname(path), file), true, [...includers, path]),
      );
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (required || code !== 'ENOENT') this.warn(`cannot read the resource file ${path}: ${message}`);
      return '';
    }
  }
}
