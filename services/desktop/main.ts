// The desktop actor watches and drives the whole X desktop for task bars, pagers, screenshot tools, virtual devices and
// idle daemons. It starts when the first client binds one of its globals. In come those clients' requests, X's events
// about every program's windows, and from surface the outputs and buffers. Out go events, pixels, EWMH requests and
// XTEST input. It owns nothing that X doesn't also have, apart from keys that are held and keycodes that it has borrowed.
import { createDispatcher } from '#protocols/dispatch-desktop';
import { serve } from '#shared/actor/messaging';
import { runActor } from '#shared/actor/run-actor';
import { desktopCatchUp } from '#shared/messages/catch-up';
import { desktopFacts } from '#shared/messages/desktop';
import { WaylandHost } from '#shared/wayland/wayland-host';
import { XConnection } from '#shared/x/connection';
import { frameRequests, openCaptureServices } from './capture/frame';
import { offerImageCopyCapture } from './capture/image-copy-capture';
import { offerScreencopy } from './capture/screencopy';
import { IdleNotifications } from './idle-notify';
import { Outputs } from './outputs';
import { RawInput } from './raw-input';
import { InputQueues } from './virtual-input/input-queues';
import { offerVirtualKeyboard } from './virtual-input/virtual-keyboard';
import { offerVirtualPointer } from './virtual-input/virtual-pointer';
import { XTest } from './virtual-input/xtest';
import { Ewmh } from './windows/ewmh';
import { offerToplevelList } from './windows/foreign-toplevel-list';
import { offerToplevelManagement, type ManagedToplevel } from './windows/foreign-toplevel-management';
import { offerWorkspaces } from './windows/workspaces';

runActor(async (actor) => {
  const host = new WaylandHost(actor, createDispatcher({}));
  const x = await XConnection.open(actor);
  const outputs = new Outputs(host);
  const input = RawInput.open(x);
  const [ewmh, idle, xtest, capture] = await Promise.all([
    Ewmh.open(x),
    IdleNotifications.open(x, input),
    XTest.open(x),
    openCaptureServices(x, input),
  ]);
  outputs.changed.listen(() => ewmh.refreshIfObserved());
  host.onClientGone((client) => ewmh.forget(client));
  offerToplevelManagement(host, ewmh, outputs);
  offerToplevelList(host, ewmh);
  offerWorkspaces(host, ewmh, outputs);
  offerScreencopy(host, capture, outputs);
  offerImageCopyCapture(host, capture, outputs, ewmh);
  idle?.offer(host);
  const queues = new InputQueues(x);
  if (xtest) offerVirtualPointer(host, xtest, queues, outputs);
  if (xtest) await offerVirtualKeyboard(host, xtest, queues);

  serve(actor, desktopCatchUp, { catchUp: () => ewmh.refreshIfObserved() });
  serve(actor, desktopFacts, {
    ...frameRequests(host),
    outputsChanged: (places) => outputs.setPlaces(places),
    outputBound: (output) => outputs.bound(output),
    outputReleased: (output) => outputs.released(output),
    setIdleInhibited: (inhibited) => idle?.setInhibited(inhibited),
    setIconArea: (toplevel, area) => (host.find(toplevel) as ManagedToplevel | undefined)?.setIconArea(area),
  });
  return { ready: outputs.known };
});
