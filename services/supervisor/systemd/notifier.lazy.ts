import { messageOf, type Log } from '#shared/log';
import { system } from '#shared/native/system';

/** A busy machine may delay a report, so there are more than the two that systemd asks for. */
const reportsPerWatchdogPeriod = 3;

/** Tells the service manager how we are, as sd_notify(3) describes. */
export class Notifier {
  private hasComplained = false;

  constructor(
    private readonly address: string,
    private readonly watchdogMilliseconds: number | null,
    private readonly log: Log,
  ) {}

  /** From now on, the manager's watchdog hears from us. The actors have ours. */
  ready(socketName: string): void {
    this.send('READY=1', `STATUS=Serving ${socketName}`);
    if (this.watchdogMilliseconds === null) return;
    setInterval(() => this.send('WATCHDOG=1'), this.watchdogMilliseconds / reportsPerWatchdogPeriod);
  }

  status(text: string): void {
    this.send(`STATUS=${text}`);
  }

  reloading(): void {
    this.send('RELOADING=1', `MONOTONIC_USEC=${process.hrtime.bigint() / 1000n}`);
  }

  reloaded(): void {
    this.send('READY=1');
  }

  stopping(reason?: string): void {
    this.send('STOPPING=1', `STATUS=${reason?.split('\n')[0] ?? 'Stopped'}`);
  }

  private send(...fields: string[]): void {
    try {
      system.sendDatagram(this.address.replace(/^@/, '\0'), fields.join('\n'));
    } catch (error) {
      if (!this.hasComplained) this.log.warn(`cannot notify ${this.address}: ${messageOf(error)}`);
      this.hasComplained = true;
    }
  }
}
