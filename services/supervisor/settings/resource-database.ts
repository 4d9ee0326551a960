import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { loadAddon } from '#shared/native/load-addon';
import type { CommandLine } from './command-line';
import { classOf, resembles, resourceLike, resourceNames, type ResourceName } from './resource-names';

interface Xrm {
  /** Finds a full name and class in the text of a resource file. Of equal lines, the last wins. */
  lookUp(text: Buffer, name: string, className: string): Buffer | null;
}

const xrm = loadAddon<Xrm>('xrm');

/** Xlib would keep a carriage return in the value, miss a continuation before one, and put Unicode's blanks in the name. */
function tidy(text: string): string {
  return text
    .replace(/\r\n?/g, '\n')
    .replace(/\\[ \t]+$/gm, '\\')
    .replace(/^[^:\n]*/gm, (name) => name.replace(/[\u00a0\ufeff]/g, ' '));
}

/** With continuations joined, and without comments and directives. */
function linesOf(text: string): string[] {
  const lines = text.replaceAll('\\\n', '').split('\n');
  return lines.map((line) => line.trim()).filter((line) => /^[^!#]/.test(line));
}

const program = '12to11';
const safeDefault = 'privilegedProtocols is false unless another line sets it';

/** The X resources that apply to this run. A line that is meant for us and has no effect is reported. */
export class ResourceDatabase {
  private readonly text: string;
  private readonly name: string;
  private readonly className: string;
  /** Whether something that we could not use may have been meant to turn the privileged protocols off. */
  private failsSafe = false;

  constructor(
    fromServer: string | null,
    { values }: CommandLine,
    private readonly warn: (message: string) => void,
    { HOME: home = homedir(), XENVIRONMENT: environmentFile }: NodeJS.ProcessEnv = process.env,
  ) {
    this.name = values.name.at(-1) ?? basename(process.argv[1]);
    this.className = values.class.at(-1) ?? program;
    const sources = [
      fromServer !== null
        ? this.checked("the X server's resources", tidy(fromServer))
        : this.readFile(join(home, '.Xdefaults'), false),
      environmentFile ? this.readFile(environmentFile, true) : '',
      ...values.xrm.map((line) => this.checked('-xrm', tidy(line), true)),
    ];
    // This is the weakest of patterns, so any right line wins over it.
    if (this.failsSafe) sources.unshift(`*${classOf('privilegedProtocols')}: false`);
    // The empty line ends a continuation that a source leaves open.
    this.text = sources.join('\n\n');
  }

  /** The value without surrounding blanks, or null if there is none. */
  get(name: ResourceName): string | null {
    const value = this.lookUp(this.text, name);
    // No text at all would leave the privileged protocols on.
    if (!value?.includes('\ufffd') || name === 'privilegedProtocols') return value;
    this.warn(`the resource ${name} has "${value}", which is not UTF-8; save its file as UTF-8`);
    return null;
  }

  private lookUp(text: string, name: ResourceName): string | null {
    const value = xrm.lookUp(Buffer.from(text), `${this.name}.${name}`, `${this.className}.${classOf(name)}`);
    return value && value.toString().trim();
  }

  /** Reports the slips in a source, and returns it as it is. */
  private checked(source: string, text: string, allOurs = false): string {
    for (const line of linesOf(text)) {
      const [, first = '', binding = '', second = ''] = /([\w-]+)([.*]?)\W*([\w-]*)/.exec(line) ?? [];
      const isOurs = allOurs || this.isOurName(first);
      // A first word with more after it names another program, or a widget.
      const meant =
        (binding ? undefined : resourceLike(first)) ?? (isOurs ? resourceLike(second) : undefined);
      if (!isOurs && !meant) continue;
      if ([meant ?? [], resourceNames].flat().some((name) => this.lookUp(line, name) !== null)) continue;
      const advice = meant ? `write "${this.name}.${meant}: VALUE"` : '"man 12to11" lists the resources';
      const isUnsafe = meant === 'privilegedProtocols';
      this.failsSafe ||= isUnsafe;
      this.warn(`"${line}" in ${source} has no effect; ${advice}${isUnsafe ? `; ${safeDefault}` : ''}`);
    }
    return text;
  }

  /** A longer name, such as `12to11b`, is another daemon's `-name`. */
  private isOurName(word: string): boolean {
    const names = [this.name, this.className].map((name) => name.toLowerCase());
    if (names.includes(word.toLowerCase())) return true;
    return names.includes(program) && !word.startsWith(program) && resembles(word, program);
  }

  /** Includes are followed here and not by Xlib, so that those files are tidied too. */
  private readFile(path: string, required: boolean, includers: readonly string[] = []): string {
    try {
      if (includers.includes(path)) throw new Error('it includes itself');
      const text = readFileSync(path, 'utf8');
      // Xlib would stop there, and miss the sources that follow.
      if (text.includes('\0')) {
        this.failsSafe = true;
        throw new Error(`it has NUL bytes, as UTF-16 does; save it as UTF-8; ${safeDefault}`);
      }
      return this.checked(path, tidy(text)).replace(
        /^[ \t]*#[ \t]*include[ \t]*"([^"\n]*)".*$/gm,
        (_, file: string) => this.readFile(resolve(dirname(path), file), true, [...includers, path]),
      );
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (required || code !== 'ENOENT') this.warn(`cannot read the resource file ${path}: ${message}`);
      return '';
    }
  }
}
