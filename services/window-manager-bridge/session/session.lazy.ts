// Toolkits speak XSMP only on X, so we speak it for them, and turn a logout into a request to close each window.
import type { Actor } from '#shared/actor/actor';
import { nowMilliseconds } from '#shared/clock';
import type { WindowEvents } from '#shared/messages/windows';
import { commandOf } from '#shared/processes';
import type { ClientId } from '#shared/wire/ref';
import { connectXsmp, type Xsmp, type XsmpListener } from '../native/xsmp';
import type { BridgeWindow } from '../windows/bridge-window';
import { Closing } from './closing';

/**
 * A closed window stays closed if another program cancels, so those get to ask first. XSMP's second phase would be later
 * still, but Xfce tells nobody in it of a cancel, and MATE begins it when the logout can no longer be stopped.
 */
const othersFirstMilliseconds = 300;
const lookMilliseconds = 100;
/** A window that is still there by then may hold a question, which the user must see. */
const revealMilliseconds = 1000;

/** Our part in one session. */
export class Session implements XsmpListener {
  /** The toplevels that it speaks for. */
  readonly windows = new Set<BridgeWindow>();
  private readonly xsmp: Xsmp;
  private readonly closings = new Map<ClientId, Closing>();
  private state: 'idle' | 'saving' | 'interacting' = 'idle';
  private readonly timers: NodeJS.Timeout[] = [];

  constructor(
    private readonly actor: Actor,
    private readonly surface: WindowEvents,
    environment: NodeJS.ProcessEnv,
    private readonly onLeft: () => void,
  ) {
    this.xsmp = connectXsmp(environment, this);
  }

  remove(window: BridgeWindow): void {
    if (this.windows.delete(window) && this.windows.size === 0 && this.state === 'idle') this.leave();
  }

  pong(client: ClientId): void {
    this.closings.get(client)?.pong(nowMilliseconds());
  }

  /** Xfce would give no other program its turn if we went in the middle of ours. */
  leave(): void {
    this.windows.clear();
    this.finish();
  }

  saveYourself(shutdown: boolean, mayInteract: boolean): void {
    this.reset();
    this.state = 'saving';
    if (!shutdown || !mayInteract || this.actor.config.persist) return this.finish();
    this.timers.push(setTimeout(() => this.xsmp.send('interactRequest'), othersFirstMilliseconds));
  }

  interact(): void {
    if (this.state !== 'saving') return;
    this.state = 'interacting';
    for (const [client, ids] of this.programs())
      this.closings.set(client, new Closing(ids, nowMilliseconds()));
    const mainWindows = [...this.windows].filter(({ hasParent }) => !hasParent);
    this.actor.turn(() => mainWindows.forEach(({ id }) => this.surface.closeRequested(id)));
    this.timers.push(
      setTimeout(() => this.actor.turn(() => this.reveal()), revealMilliseconds),
      setInterval(() => this.actor.turn(() => this.look()), lookMilliseconds),
    );
  }

  shutdownCancelled(): void {
    // That ends our turn too.
    if (this.state === 'interacting') this.state = 'saving';
    this.finish();
  }

  ended(problem: string): void {
    if (problem) this.actor.log.warn(`a logout will not ask about unsaved work: ${problem}`);
    this.reset();
    this.leave();
  }

  /** The windows' ids, by their client. */
  private programs(): Map<ClientId, number[]> {
    const programs = new Map<ClientId, number[]>();
    for (const { id, spec } of this.windows)
      programs.set(spec.client, [...(programs.get(spec.client) ?? []), id]);
    return programs;
  }

  /** Each program's newest window is its dialog, if it has one. */
  private reveal(): void {
    const newest = new Map([...this.windows].map((window) => [window.spec.client, window]));
    for (const window of newest.values()) window.activate({ time: 0, startupId: null, wanted: 'focus' });
  }

  private look(): void {
    const programs = this.programs();
    const all = [...this.closings].map(([client, closing]) => {
      const ids = programs.get(client) ?? [];
      if (ids.length > 0) this.surface.pinged(ids[0]);
      return { client, progress: closing.progress(ids, nowMilliseconds()) };
    });
    if (all.every(({ progress }) => progress === 'over')) return this.finish();
    const refuser = all.find(({ progress }) => progress === 'refused');
    if (!refuser || all.some(({ progress }) => progress === 'asking')) return;
    const name = commandOf(this.actor.clients.slot(refuser.client).pid) ?? 'a program';
    this.actor.log.info(`the logout is cancelled, because ${name} keeps a window open`);
    this.finish('cancelShutdown');
  }

  /** Gives the answers that are owed. */
  private finish(answer: 'interactDone' | 'cancelShutdown' = 'interactDone'): void {
    if (this.state === 'interacting') this.xsmp.send(answer);
    if (this.state !== 'idle') this.xsmp.send('saveYourselfDone');
    this.reset();
    if (this.windows.size > 0) return;
    this.xsmp.close();
    this.onLeft();
  }

  private reset(): void {
    this.state = 'idle';
    this.closings.clear();
    for (const timer of this.timers.splice(0)) clearTimeout(timer);
  }
}
