import { fstatSync, writeSync } from 'node:fs';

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
    /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu,
    (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

/** syslog's numbers. */
enum Priority {
  error = 3,
  warning = 4,
  info = 6,
  debug = 7,
}

let journal: boolean | undefined;

/** Programs inherit `JOURNAL_STREAM`, so it counts only while it describes our own standard error. */
function writesToJournal(): boolean {
  const { dev, ino } = fstatSync(2, { bigint: true });
  return process.env.JOURNAL_STREAM === `${dev}:${ino}`;
}

/** Writes to standard error from any thread. The journal gets `priority` for `heading`, since it adds its own. */
export function writeLine(line: string, priority = Priority.debug, heading = ''): void {
  try {
    journal ??= writesToJournal();
    writeSync(2, `${journal ? `<${priority}>` : heading}${printable(line)}\n`);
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
      ? (message) =>
          writeLine(`${namespace} ${message}`, Priority.debug, `${new Date().toISOString().slice(11, 23)} `)
      : null;
  }

  /** Something that the user asked for. */
  info(message: string): void {
    writeLine(message, Priority.info, '12to11: ');
  }

  /** Something that the user should know. */
  warn(message: string): void {
    writeLine(message, Priority.warning, '12to11: ');
  }

  /** Why something has failed for good. */
  error(message: string): void {
    writeLine(message, Priority.error, '12to11: ');
  }

  /** A fault in our own code. */
  bug(error: unknown): void {
    const [first, ...frames] = String(error instanceof Error ? error.stack : error).split(/\n(?= +at )/);
    this.error(`internal error in ${this.service}: ${first}`);
    for (const frame of frames) writeLine(frame, Priority.error);
  }
}
