import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '#shared/native/load-addon';
import { noteForFailure, onCleanUp } from './lifetime';
import { Program, temporaryDirectory } from './program';
import { until } from './until';
import { WaylandClient } from './wayland-client';

export const executable = join(packageRoot(), 'bin', '12to11');

/** `SANITIZE` is the path of AddressSanitizer's library, which must be loaded before Node. It aborts at a fault. */
const sanitizer = process.env.SANITIZE
  ? {
      LD_PRELOAD: process.env.SANITIZE,
      ASAN_OPTIONS: 'detect_leaks=0:abort_on_error=1:allow_user_segv_handler=1',
    }
  : {};

export interface DaemonOptions {
  args?: string[];
  env?: Record<string, string | undefined>;
  /** Default true. */
  testProtocol?: boolean;
  /** Leaves the selection actor unstarted, as it is for a user's first program. Its descriptors then aren't checked. */
  cold?: boolean;
}

const censusLine = /^12to11: census (\S+)(.*)\n/gm;
/** Lines of `DEBUG` start with the time, and may tell of errors that do no harm. */
const complaint = /^(?!\d\d:).*(internal error|X error|restarting)/;

/** A running `bin/12to11` with a runtime directory of its own. */
export class Daemon {
  socketName: string;
  private baseline: Record<string, number>;
  private expectedComplaints: RegExp[] = [];
  private mayEnd = false;
  private mayRestart = false;
  private censuses: Promise<unknown> = Promise.resolve();

  private constructor(
    readonly program: Program,
    readonly runtimeDirectory: string,
  ) {}

  static async start(display: string, { args = [], env, testProtocol = true, cold }: DaemonOptions = {}) {
    const directory = temporaryDirectory();
    const command = [executable, '-printsocket', ...(testProtocol ? ['-test-protocol'] : []), ...args];
    const { DEBUG, WAYLAND_DEBUG } = process.env;
    const program = new Program(command, {
      env: {
        DISPLAY: display,
        XDG_RUNTIME_DIR: directory,
        HOME: directory,
        DEBUG,
        WAYLAND_DEBUG,
        ...sanitizer,
        ...env,
      },
    });
    const daemon = new Daemon(program, directory);
    daemon.mayRestart = env?.SABOTAGE_DIRECTORY !== undefined;
    daemon.socketName = (await program.printed(/^(.+)\n/))[1];
    if (!cold && (env && 'DISPLAY' in env ? env.DISPLAY : display)) await daemon.startSelection();
    await daemon.resetBaseline();
    onCleanUp(() => daemon.verify().finally(() => daemon.stop()));
    return daemon;
  }

  private async startSelection() {
    const client = await this.connect();
    client.global('wl_data_device_manager');
    await client.roundtrip();
    client.close();
    await until(async () => (await this.census())['selection.clients'] === 0);
  }

  get socketPath() {
    return join(this.runtimeDirectory, this.socketName);
  }

  /** What it printed during this test, without the census. */
  get stderr() {
    return this.program.stderr.replace(censusLine, '');
  }

  /** A scripted client that has the list of globals. */
  connect() {
    return WaylandClient.connect(this.socketPath);
  }

  /** Runs `12to11` with this daemon's runtime directory, as for `-attach` and `-list`. */
  run(args: string[], env: DaemonOptions['env'] = {}) {
    const { runtimeDirectory } = this;
    return new Program([executable, ...args], {
      env: { XDG_RUNTIME_DIR: runtimeDirectory, HOME: runtimeDirectory, ...env },
    });
  }

  /** Resolves once its windows are on that display. */
  async attach(display: string, env: DaemonOptions['env'] = {}) {
    await this.run(['-socket', this.socketName, '-attach'], { DISPLAY: display, ...env }).output();
  }

  async detach() {
    await this.run(['-socket', this.socketName, '-detach']).output();
  }

  /** Its own memory, without the files that it maps. */
  get mebibytes() {
    return (
      Number(/RssAnon:\s+(\d+)/.exec(readFileSync(`/proc/${this.program.pid}/status`, 'utf8'))[1]) / 1024
    );
  }

  /** Lets this test cause lines with "internal error", "X error" or "restarting" that match. */
  expectComplaint(pattern: RegExp) {
    this.expectedComplaints.push(pattern);
  }

  /** Lets the daemon end during this test. */
  expectExit() {
    this.mayEnd = true;
  }

  stop(signal: NodeJS.Signals = 'SIGTERM') {
    this.expectExit();
    return this.program.stop(signal);
  }

  /** Each actor's gauges, and the open descriptors: `{ 'surface.objects': 3, 'process.descriptors': 40 }`. */
  census(): Promise<Record<string, number>> {
    const take = async () => {
      const start = this.program.stderr.length;
      const report = () => this.program.stderr.slice(start);
      this.program.child.kill('SIGUSR2');
      await this.program.until(() => /census process .*\n/.test(report()), 'the census');
      const counts = [...report().matchAll(censusLine)].flatMap(([, service, pairs]) =>
        [...pairs.matchAll(/(\S+)=(\S+)/g)].map(([, name, count]) => [`${service}.${name}`, Number(count)]),
      );
      // The converter's process comes and goes by itself, with one descriptor.
      const { 'renderer.converters': converters = 0, ...census } = Object.fromEntries(counts);
      return { ...census, 'process.descriptors': census['process.descriptors'] - converters };
    };
    return (this.censuses = this.censuses.then(take, take));
  }

  /** Takes the present counts as normal: for lasting changes such as a new device. Close all clients first. */
  async resetBaseline() {
    await until(async () => {
      const previous = JSON.stringify(this.baseline);
      this.baseline = await this.census();
      return JSON.stringify(this.baseline) === previous;
    }, 'the census to settle');
  }

  /** Fails if the daemon has died, complained or kept anything of a client's since the last call. */
  async verify(patienceMs?: number) {
    try {
      if (this.program.running) await this.verifyNoLeaks(patienceMs);
      else if (!this.mayEnd) throw new Error(`the daemon ended with ${this.program.status}`);
      const unexpected = this.stderr
        .split('\n')
        .filter((line) => !(this.mayRestart && line.includes('restarting')))
        .filter((line) => complaint.test(line) && !this.expectedComplaints.some((known) => known.test(line)));
      if (unexpected.length > 0) throw new Error(`the daemon complained:\n${unexpected.join('\n')}`);
    } catch (error) {
      await this.stop();
      throw error;
    } finally {
      noteForFailure('standard error of the daemon', this.stderr);
      this.program.stderr = '';
      this.expectedComplaints = [];
    }
  }

  private verifyNoLeaks(patienceMs?: number) {
    return until(
      async () => {
        const census = await this.census();
        // An actor that starts with its first client then stays, with its descriptors.
        for (const service of ['desktop', 'selection']) {
          if (!(`${service}.clients` in census) || `${service}.clients` in this.baseline) continue;
          for (const gauge of [`${service}.xids`, 'process.descriptors'])
            this.baseline[gauge] = census[gauge] ?? 0;
          this.baseline[`${service}.clients`] = 0;
        }
        const leaks = Object.entries(census)
          .filter(([name, count]) => count > (this.baseline[name] ?? 0))
          .map(([name, count]) => `${name} was ${this.baseline[name]} and is ${count}`);
        if (leaks.length > 0) throw new Error(`Leaked: ${leaks.join(', ')}`);
        return true;
      },
      'the daemon to let go of what its clients had',
      patienceMs,
    );
  }
}
