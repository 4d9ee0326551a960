import { fstatSync, writeSync } from 'node:fs';
import { system } from '#shared/native/system';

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

/** What may wait for a terminal that is stopped or a pipe that is full. */
const mostQueuedBytes = 1 << 20;
const drainMilliseconds = 500;

let destination: 'file' | 'journal' | 'stream' | undefined;

/** Programs inherit `JOURNAL_STREAM`, so it counts only while it describes our own standard error. */
function findDestination(): typeof destination {
  const stderr = fstatSync(2, { bigint: true });
  if (process.env.JOURNAL_STREAM === `${stderr.dev}:${stderr.ino}`) return 'journal';
  return stderr.isFile() ? 'file' : 'stream';
}

/**
 * Writes to standard error from any thread, and never waits for a reader.
 * The journal gets `priority` for `heading`, since it adds its own.
 */
export function writeLine(line: string, priority = Priority.debug, heading = ''): void {
  try {
    destination ??= findDestination();
    const journal = destination === 'journal';
    const text = `${journal ? `<${priority}>` : heading}${printable(line)}\n`;
    const notice = `${journal ? `<${Priority.warning}>` : '12to11: '}lines dropped while the log was not read: `;
    if (destination === 'file') writeSync(2, text);
    else system.queueLog(text, mostQueuedBytes, notice);
  } catch {
    // With the disk full or standard error closed, there is nowhere left to complain.
  }
}

/** What another program that shares our standard error should put before an error. */
export function errorHeading(): string {
  return findDestination() === 'journal' ? `<${Priority.error}>` : '12to11: ';
}

/** For the end of the program. It waits for as long as somebody reads. */
export function drainLog(): void {
  system.drainLog(drainMilliseconds);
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
