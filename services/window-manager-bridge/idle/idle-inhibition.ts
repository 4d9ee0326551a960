import { whereToRun } from '#shared/processes';
import { report } from '#shared/actor/reports';
import type { IdleCommands } from '#shared/config';
import { messageOf } from '#shared/log';
import { Inhibition, type Idleness } from '#shared/messages/idle';
import type { XConnection } from '#shared/x/connection';
import type { Lockers } from '../windows/lockers';
import { CommandQueue, type IdleCommand } from './command-queue';
import { ScreenSaver } from './screen-saver';

/** Well within a minute, which is the shortest delay that lockers offer. */
const resetMilliseconds = 10_000;

/** Keeps the screen on: with the user's commands, or else by suspending X's screen saver and resetting its idle time. */
export class IdleInhibition implements Idleness {
  private readonly queue = new CommandQueue((command) => this.run(command));
  private readonly screenSaver: ScreenSaver;
  /** An inhibition ends the way that it began, even if the resources have changed since. */
  private end: (() => void) | null = null;

  constructor(
    private readonly x: XConnection,
    lockers: Pick<Lockers, 'locked'>,
  ) {
    this.screenSaver = new ScreenSaver(x, () => lockers.locked);
  }

  /** The commands go by the focus, as the C program's do. */
  setInhibition(inhibition: Inhibition): void {
    const { config, log } = this.x.actor;
    const commands = config.resources.idleCommands;
    const inhibited = inhibition >= (commands ? Inhibition.focused : Inhibition.visible);
    if (inhibited === (this.end !== null)) return;
    log.debug?.(`idling is ${inhibited ? 'inhibited' : 'allowed'}`);
    this.end?.();
    this.end = !inhibited ? null : commands ? this.beginCommands(commands) : this.beginSuspension();
  }

  private beginSuspension(): () => void {
    const { screenSaver } = this;
    void screenSaver.suspend(true);
    void screenSaver.resetIdleTime();
    const timer = setInterval(() => void screenSaver.resetIdleTime(), resetMilliseconds);
    return () => {
      clearInterval(timer);
      void screenSaver.suspend(false);
    };
  }

  private beginCommands({ inhibit, interval, deinhibit, intervalSeconds }: IdleCommands): () => void {
    const { queue } = this;
    queue.add({ purpose: 'inhibit', text: inhibit, undo: deinhibit });
    const remind = (): void => queue.add({ purpose: 'interval', text: interval, undo: deinhibit });
    const timer = interval ? setInterval(remind, intervalSeconds * 1000) : undefined;
    return () => {
      clearInterval(timer);
      queue.add({ purpose: 'deinhibit', text: deinhibit });
    };
  }

  private async run({ text, undo = null }: IdleCommand): Promise<void> {
    const { spawn } = await import('node:child_process');
    const owe = (): void => report({ type: 'owesCommand', command: undo });
    // The program may end at any moment, and undoing twice is better than never.
    if (undo !== null || text === null) owe();
    if (text === null) return;
    const failure = await new Promise<string | null>((resolve) => {
      spawn('/bin/sh', ['-c', text], { cwd: whereToRun(this.x.actor.config), stdio: ['ignore', 2, 2] })
        .on('error', ({ message }) => resolve(message))
        .on('exit', (status, signal) => resolve(status === 0 ? null : (signal ?? `status ${status}`)));
      if (undo === null) owe();
    }).catch(messageOf);
    if (failure) this.x.actor.log.warn(`the idle command "${text}" failed: ${failure}`);
  }
}
