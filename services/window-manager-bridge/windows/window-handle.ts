import type { Actor } from '#shared/actor/actor';
import type { XConnection } from '#shared/x/connection';
import type { BridgeAtoms } from '../atoms';
import type { ScreenWatcher } from '../screen/screen-watcher';
import type { Lockers } from './lockers';

/** One of our X windows, with all that it takes to talk about it. */
export interface WindowHandle {
  readonly actor: Actor;
  /** The connection that made it, which is where its client messages arrive. */
  readonly x: XConnection;
  readonly xid: number;
  readonly atoms: BridgeAtoms;
  readonly screen: ScreenWatcher;
  readonly lockers: Lockers;
}
