// The selection actor. In come clients' requests for data devices, X's selection events and XDND messages, and from
// input the course of a drag. Out go offers to clients, and the data itself, through pipes and X properties. It owns
// CLIPBOARD and PRIMARY as both sides see them, every drag, and the transfers that are under way.
import { createDispatcher } from '#protocols/dispatch-selection';
import { link, serve } from '#shared/actor/messaging';
import { runActor } from '#shared/actor/run-actor';
import {
  desktopDrops,
  dragGrabs,
  dragIcons,
  dragRequests,
  foreignClientMessages,
  seatActivity,
  toplevelDragReports,
  toplevelDragRequests,
} from '#shared/messages/drag';
import { shellUsers } from '#shared/messages/selection';
import { scenesToSelection } from '#shared/messages/window-scene';
import { WaylandHost } from '#shared/wayland/wayland-host';
import type { ClientId } from '#shared/wire/ref';
import { ClipboardSaver } from './clipboard-saver';
import { ClientDrags } from './drag/client-drags';
import { ForeignDrags } from './drag/foreign-drags';
import { Surfaces } from './drag/surfaces';
import { XdndOwner } from './drag/xdnd-owner';
import { ImpatientClients } from './impatient-clients';
import { ReadAhead } from './read-ahead';
import { Selection } from './selection';
import { DataControl } from './wayland/data-control';
import { DataDeviceManager, DataDevices } from './wayland/data-device';
import type { DataSource } from './wayland/data-source';
import { PrimarySelectionManager } from './wayland/primary-selection';
import { SeatFeeds } from './wayland/seat-feeds';
import { mirrorSelections } from './x/selection-mirror';
import { XContext } from './x/x-context';

runActor(async (actor) => {
  const context = await XContext.open(actor);
  const nextSerial = (): number => actor.clients.nextSerial();
  const selections = {
    clipboard: new Selection('clipboard', nextSerial),
    primary: new Selection('primary', nextSerial),
  };
  const hasLastingWindow = (client: ClientId): boolean => surfaces.hasLastingWindow(client);
  await mirrorSelections(context, selections, hasLastingWindow);

  const host = new WaylandHost(actor, createDispatcher({}));
  const feeds: SeatFeeds = new SeatFeeds(host, (client) => surfaces.hasWindow(client));
  const impatient = new ImpatientClients(host);
  for (const selection of Object.values(selections))
    new ReadAhead(context, selection, impatient, hasLastingWindow);
  const saver = new ClipboardSaver(context, selections.clipboard, hasLastingWindow);
  host.onClientGone((client) => saver.clientGone(client));
  const devices = new DataDevices(selections.clipboard, feeds, saver);
  host.offer(DataDeviceManager, (id) => new DataDeviceManager(id, devices));
  host.offer(PrimarySelectionManager, (id) => new PrimarySelectionManager(id, selections.primary, feeds));
  const dataControl = new DataControl(host, selections);

  const grabs = link(actor, dragGrabs);
  const surfaces = new Surfaces(host, devices, grabs);
  const foreignDrags = new ForeignDrags(context, surfaces);
  const clientDrags = new ClientDrags({
    context,
    surfaces,
    xdnd: new XdndOwner(context),
    grabs,
    icons: link(actor, dragIcons),
    drops: link(actor, desktopDrops),
    toplevels: link(actor, toplevelDragReports),
  });
  serve(actor, shellUsers, feeds);
  serve(actor, dragRequests, clientDrags);
  serve(actor, toplevelDragRequests, {
    followSource: (source, manager) => (host.find(source) as DataSource | undefined)?.carryToplevel(manager),
    unfollowSource: (source, drag) => (host.find(source) as DataSource | undefined)?.dropToplevel(drag),
  });
  serve(actor, foreignClientMessages, foreignDrags);
  serve(actor, seatActivity, {
    dragMoved: (...args) => clientDrags.moved(...args),
    dragEnded: (...args) => clientDrags.ended(...args),
    keyboardFocusChanged(seat, client, ...rest) {
      feeds.focusChanged(seat, client, ...rest);
      impatient.focusChanged(seat, client);
    },
    seatRemoved: (seat) => dataControl.seatRemoved(seat),
  });
  serve(actor, scenesToSelection, {
    windowAdded(window) {
      surfaces.scenes.set(window, null);
    },
    windowChanged(window, scene) {
      surfaces.scenes.set(window, scene);
      feeds.clientStarted(scene.surface.clientId);
    },
    windowRemoved(window) {
      surfaces.scenes.delete(window);
      foreignDrags.windowRemoved(window);
    },
  });
});
