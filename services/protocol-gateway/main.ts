// The gateway is the only actor that reads clients' sockets. Their bytes and descriptors come in, with the other
// actors' events and globals. Checked requests go out to the actor that owns each object, and events to the clients.
// It owns the connections, the object tables, the registry, and the journal of requests from
// which input and selection are rebuilt.
import { serve } from '#shared/actor/messaging';
import { runActor } from '#shared/actor/run-actor';
import { gatewayControl } from '#shared/messages/gateway';
import { Gateway } from './gateway';

runActor((actor) => {
  serve(actor, gatewayControl, new Gateway(actor));
});
