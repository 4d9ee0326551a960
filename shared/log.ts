import { writeSync } from 'node:fs';

/** Whether a `DEBUG` value such as `12to11:*,-12to11:renderer` turns on `namespace`. */
export function debugEnabled(setting: string, namespace: string): boolean {
  const matches = (pattern: string): boolean =>
    new RegExp(`^${pattern.replace(/[^\w*]/g, '\\$&').replaceAll('*', '.*')}$`).test(namespace);
  const patterns = setting.split(/[\s,]+/).filter(Boolean);
  const excluded = patterns.some((pattern) => pattern.startsWith('-') && matches(pattern.slice(1)));
  return !excluded && patterns.some(matches);
}

/** Clients choose much of what we log, so it must not be able to start a line or drive a terminal. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028\u2029]/gu,
    (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

/** Writes to standard error from any thread, without going through the main one. */
export function writeLine(line: string): void {
  try {
    writeSync(2, `${printable(line)}\n`);
  } catch {
    // With standard error full or closed, there is nowhere left to complain.
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export class Log {
  /** Null unless `DEBUG` names this service, so `log.debug?.(…)` costs nothing when it is off. */
  readonly debug: ((message: string) => void) | null;

  constructor(private readonly service: string) {
    const namespace = `12to11:${service}`;
    this.debug = debugEnabled(process.env.DEBUG ?? '', namespace)
      ? (message) => writeLine(`${new Date().toISOString().slice(11, 23)} ${namespace} ${message}`)
      : null;
  }

  /** Something that the user should know. */
  warn(message: string): void {
    writeLine(`12to11: ${message}`);
  }

  /** A fault in our own code. */
  bug(error: unknown): void {
    const [first, ...frames] = String(error instanceof Error ? error.stack : error).split(/\n(?= +at )/);
    this.warn(`internal error in ${this.service}: ${first}`);
    frames.forEach(writeLine);
  }
}
