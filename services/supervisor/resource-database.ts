import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import type { CommandLine } from './command-line';
import { xrm, type XServer } from './native/xrm';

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
      fromServer ? tidy(fromServer.toString()) : this.readFile(join(home, '.Xdefaults'), false),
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
    const text = value && value.toString().trim();
    if (!text?.includes('\ufffd')) return text;
    this.warn(`the resource ${name} has "${text}", which is not UTF-8; save its file as UTF-8`);
    return null;
  }

  /** Includes are followed here and not by Xlib, so that those files are tidied too. */
  private readFile(path: string, required: boolean, includers: readonly string[] = []): string {
    try {
      if (includers.includes(path)) throw new Error('it includes itself');
      const text = readFileSync(path, 'utf8');
      // Xlib would stop there, and miss the sources that follow.
      if (text.includes('\0')) throw new Error('it has NUL bytes, as UTF-16 does; save it as UTF-8');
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
