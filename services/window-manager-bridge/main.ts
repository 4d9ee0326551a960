// The window manager bridge. In come surface's requests about windows, and X's events about them and about the screen.
// Out go ICCCM and EWMH properties and messages to X, and to surface each window's status and the monitors and scale.
// It owns the X windows and the connections that made them, the idle commands, RandR leases, and our part in a logout.
import { serve } from '#shared/actor/messaging';
import { runActor } from '#shared/actor/run-actor';
import { bridgeCatchUp } from '#shared/messages/catch-up';
import { idleness } from '#shared/messages/idle';
import { leasing } from '#shared/messages/leases';
import { panelRequests } from '#shared/messages/panels';
import { windows } from '#shared/messages/windows';
import { internAtoms } from '#shared/x/atoms';
import { XConnection } from '#shared/x/connection';
import { atomNames } from './atoms';
import { IdleInhibition } from './idle/idle-inhibition';
import { Lessor } from './leases/lessor';
import { PanelWatcher } from './screen/panel-watcher';
import { prepareScreenWatcher, ScreenWatcher } from './screen/screen-watcher';
import { WindowList } from './windows/window-list';

runActor(async (actor) => {
  const x = await XConnection.open(actor);
  const [atoms, sync, selections] = await Promise.all([
    internAtoms(x, atomNames),
    x.queryExtension('SYNC'),
    prepareScreenWatcher(x),
  ]);
  const screen = new ScreenWatcher(x, atoms, selections);
  const windowList = new WindowList(x, atoms, screen, sync !== null);
  serve(actor, windows, windowList);
  serve(actor, bridgeCatchUp, windowList.barrier);
  serve(actor, panelRequests, new PanelWatcher(x, atoms, (xid) => windowList.has(xid)));
  serve(actor, idleness, new IdleInhibition(x, windowList.lockers));
  serve(actor, leasing, new Lessor(x, screen));
  await screen.start();
  windowList.lockers.start();
});
