import { serve } from '#shared/actor/messaging';
import { report, runActor } from '#shared/actor/run-actor';
import { gatewayControl } from '#shared/messages/gateway';
import { Gateway } from './gateway';
import { Listener } from './listener';

runActor((actor) => {
  const listener = Listener.claim(actor.config.runtimeDirectory, actor.config.socketNames);
  report({ type: 'claimed', paths: listener.paths });
  serve(actor, gatewayControl, new Gateway(actor, listener));
});
