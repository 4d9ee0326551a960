import { seatActivity } from '#shared/messages/drag';
import { serve } from '#shared/actor/messaging';
import { runActor } from '#shared/actor/run-actor';
import { clientDepartures } from '#shared/messages/gateway';
import { scenesToSelection } from '#shared/messages/window-scene';

runActor((actor) => {
  serve(actor, seatActivity, { dragMoved() {}, dragEnded() {}, keyboardFocusChanged() {} });
  serve(actor, clientDepartures('selection'), { clientGone() {} });
  serve(actor, scenesToSelection, { windowAdded() {}, windowChanged() {}, windowRemoved() {} });
});
