import { serve } from '#shared/actor/messaging';
import { report, runActor } from '#shared/actor/run-actor';
import { gatewayControl } from '#shared/messages/gateway';
import { Gateway } from './gateway';
import { Listener } from './listener';

runActor((actor) => {
  const { inheritedSocket, runtimeDirectory, socketNames } = actor.config;
  const listener =
    inheritedSocket === null
      ? Listener.claim(runtimeDirectory, socketNames)
      : Listener.inherit(runtimeDirectory, inheritedSocket);
  report({ type: 'claimed', paths: listener.paths });
  serve(actor, gatewayControl, new Gateway(actor, listener));
});
