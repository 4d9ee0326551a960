import { spawn } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { noteForFailure, onCleanUp } from './lifetime';
import { Hopeless, until } from './until';

export interface ProgramOptions {
  /** Added to a nearly empty environment. `undefined` removes a variable. */
  env?: Record<string, string | undefined>;
  /** All of its standard input. Without this, `stdin` stays open. */
  input?: string | Buffer;
  cwd?: string;
}

/** An empty private folder that is removed with the test. */
export function temporaryDirectory() {
  const path = mkdtempSync(join(tmpdir(), '12to11-test-'));
  onCleanUp(() => rmSync(path, { recursive: true, force: true, maxRetries: 5 }));
  return path;
}

/** A child process. It and all that it forks end with the test that started it. */
export class Program {
  readonly child;
  stderr = '';
  /** The exit code or the signal's name, once it has ended. */
  status: number | string | null = null;
  private readonly chunks: Buffer[] = [];
  private closed = false;

  constructor(
    readonly command: string[],
    { env, input, cwd }: ProgramOptions = {},
  ) {
    // A program would otherwise start a session bus, and that the desktop's portals.
    const base = { PATH: process.env.PATH, LANG: 'C.UTF-8', DBUS_SESSION_BUS_ADDRESS: 'disabled:' };
    this.child = spawn(command[0], command.slice(1), { env: { ...base, ...env }, cwd, detached: true });
    this.child.stdout.on('data', (chunk) => this.chunks.push(chunk));
    this.child.stderr.setEncoding('utf8').on('data', (text) => (this.stderr += text));
    this.child.stdin.on('error', () => {});
    this.child.on('error', (error) => (this.status = error.message));
    this.child.on('exit', (code, signal) => (this.status = code ?? signal));
    this.child.on('close', () => (this.closed = true));
    if (input !== undefined) this.child.stdin.end(input);
    onCleanUp(async () => {
      await this.stop();
      noteForFailure(`standard error of ${command.join(' ')}`, this.stderr);
    });
  }

  get pid() {
    return this.child.pid;
  }

  get running() {
    return this.status === null;
  }

  get stdout() {
    return Buffer.concat(this.chunks).toString();
  }

  /** Like `until`, but gives up at once if the program has ended. */
  until<T>(condition: () => T | Promise<T>, what = String(condition)) {
    return until(async () => {
      const ended = this.closed;
      const value = await condition();
      if (!value && ended)
        throw new Hopeless(`${this.command[0]} ended (${this.status}) before ${what}\n${this.stderr}`);
      return value;
    }, what);
  }

  /** Resolves with the match, once standard output has one. */
  printed(pattern: RegExp) {
    return this.until(() => pattern.exec(this.stdout), `output that matches ${pattern}`);
  }

  /** Resolves with the status. What the program forked may live on. */
  async exited() {
    await until(() => !this.running, `${this.command.join(' ')} to end`);
    return this.status;
  }

  /** Resolves with the status, once all output has been read as well. */
  async finished() {
    await until(() => this.closed, `${this.command.join(' ')} to finish`);
    return this.status;
  }

  /** All of standard output, from a program that must succeed. */
  async output() {
    if ((await this.finished()) !== 0)
      throw new Error(`${this.command.join(' ')} ended with ${this.status}\n${this.stderr}`);
    return Buffer.concat(this.chunks);
  }

  /** Signals the program and all that it forked. */
  signal(name: NodeJS.Signals) {
    if (this.closed || !this.pid) return;
    try {
      process.kill(-this.pid, name);
    } catch (error) {
      if (error.code !== 'ESRCH') throw error;
    }
  }

  /** Resolves once it has stopped running. SIGCONT ends that. */
  async freeze() {
    this.signal('SIGSTOP');
    await until(() => /^State:\tT/m.test(readFileSync(`/proc/${this.pid}/status`, 'utf8')), 'it to stop');
  }

  async stop(signal: NodeJS.Signals = 'SIGTERM') {
    this.signal(signal);
    this.signal('SIGCONT');
    const lastResort = setTimeout(() => {
      this.signal('SIGKILL');
      // Something that left the process group may still hold the pipes.
      this.child.stdout.destroy();
      this.child.stderr.destroy();
    }, 3000);
    return this.finished().finally(() => clearTimeout(lastResort));
  }
}
