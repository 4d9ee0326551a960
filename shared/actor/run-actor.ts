import { parentPort, workerData } from 'node:worker_threads';
import { messageOf } from '#shared/log';
import { gatewayControl } from '#shared/messages/gateway';
import type { SupervisorOrder } from '#shared/messages/supervisor';
import { xServices } from '#shared/services';
import { Actor, type ActorSeed } from './actor';
import { link } from './messaging';
import { lostX, report } from './reports';

type OrderOf<Type> = SupervisorOrder & { type: Type };

const orderHooks: ((order: SupervisorOrder) => void)[] = [];

/** Runs `hook` at each such order from the supervisor, once the actor has taken it in. */
export function onOrder<Type extends SupervisorOrder['type']>(
  type: Type,
  hook: (order: OrderOf<Type>) => void,
): void {
  orderHooks.push((order) => order.type === type && hook(order as OrderOf<Type>));
}

function obey(actor: Actor, order: SupervisorOrder): void {
  if (order.type === 'census') report({ type: 'census', counts: actor.census() });
  if (order.type === 'config') Object.assign(actor.config, order.config);
  if (order.type === 'actors') actor.followTable(order.table, order.network);
  if (order.type === 'stop') void Promise.race([actor.stop(), lostX]).then(() => process.exit());
  for (const hook of orderHooks) actor.guard(() => hook(order));
}

/**
 * A service's entry point. `setUp` registers handlers and globals; records are taken from the moment
 * that it has finished. If it returns `ready`, clients are served only once that has settled too.
 */
export function runActor(
  setUp: (actor: Actor) => void | { ready: Promise<unknown> } | Promise<void | { ready: Promise<unknown> }>,
): void {
  const actor = new Actor(workerData as ActorSeed);
  actor.askForRecovery = (error) => {
    const reason = messageOf(error).split('\n')[0];
    if (xServices.includes(actor.service)) report({ type: 'failed', reason, suspect: actor.culprit });
    else if (actor.service === 'surface' && !actor.isRebuildingPeers) report({ type: 'outOfStep', reason });
  };
  if (actor.service !== 'protocol-gateway')
    actor.onReplaced(null, (_, hasEnded) => hasEnded && link(actor, gatewayControl).leftOldRings());
  process.on('uncaughtException', (error) => actor.onFault(error));
  parentPort?.on('message', (order: SupervisorOrder) => obey(actor, order));

  const start = async (): Promise<void> => {
    const result = await setUp(actor);
    actor.start();
    await result?.ready;
    actor.log.debug?.('ready');
    // Its globals are then on the gateway's ring before the gateway hears that it runs.
    actor.turn(() => actor.receiveWaiting());
    report({ type: 'ready' });
  };
  start().catch((error: unknown) => {
    actor.log.debug?.(String((error as Error).stack));
    report({ type: 'failed', reason: messageOf(error) });
  });
}
