import { atomName, internAtom, internAtoms, type Atoms } from '#shared/x/atoms';
import { XConnection } from '#shared/x/connection';
import type { Actor } from '#shared/actor/actor';
import { ServerClock } from '#shared/x/server-clock';
import { Transfers } from '../transfer/transfers';
import { WindowWatcher } from './window-watcher';

// prettier-ignore
const atomNames = [
  'CLIPBOARD', 'CLIPBOARD_MANAGER', 'SAVE_TARGETS', 'TARGETS', 'TIMESTAMP', 'MULTIPLE', 'DELETE', 'INCR', 'NULL', 'ATOM_PAIR',
  'UTF8_STRING', 'COMPOUND_TEXT', 'WM_STATE', '_12TO11_DATA', '_12TO11_EARLY_DATA',
  'XdndAware', 'XdndProxy', 'XdndSelection', 'XdndTypeList', 'XdndActionList',
  'XdndEnter', 'XdndPosition', 'XdndStatus', 'XdndLeave', 'XdndDrop', 'XdndFinished',
  'XdndActionCopy', 'XdndActionMove', 'XdndActionAsk',
] as const;

export type SelectionAtoms = Atoms<(typeof atomNames)[number]>;

/** This service's X connection, and what all its users need. */
export class XContext {
  readonly clock: ServerClock;
  readonly windows: WindowWatcher;
  readonly transfersToX: Transfers;
  readonly transfersFromX: Transfers;

  static async open(actor: Actor): Promise<XContext> {
    const x = await XConnection.open(actor);
    const [atoms] = await Promise.all([internAtoms(x, atomNames), x.queryExtension('XFIXES')]);
    return new XContext(x, atoms);
  }

  private constructor(
    readonly x: XConnection,
    readonly atoms: SelectionAtoms,
  ) {
    this.clock = new ServerClock(x);
    this.windows = new WindowWatcher(x);
    this.transfersToX = new Transfers(x.actor, 'transfersToX');
    this.transfersFromX = new Transfers(x.actor, 'transfersFromX');
    // Neither side has a way to call a paste off.
    x.actor.onStop(async () => {
      await Promise.all([this.transfersToX.finished(), this.transfersFromX.finished()]);
      await x.sync();
    });
    x.actor.gauge('xids', () => x.ids.size);
  }

  /** An atom's name is bytes, and a MIME type is UTF-8. */
  atomsOf(types: readonly string[]): Promise<number[]> {
    return Promise.all(types.map((type) => internAtom(this.x, Buffer.from(type).toString('latin1'))));
  }

  /** Empty for an atom that doesn't exist. */
  async typeOf(atom: number): Promise<string> {
    return Buffer.from((await atomName(this.x, atom)) ?? '', 'latin1').toString();
  }
}
