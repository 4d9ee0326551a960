import { parentPort, workerData } from 'node:worker_threads';
import { messageOf } from '#shared/log';
import { gatewayControl } from '#shared/messages/gateway';
import type { ActorReport, SupervisorOrder } from '#shared/messages/supervisor';
import { Actor, type ActorSeed } from './actor';
import { link } from './messaging';

const censusHooks: (() => void)[] = [];

export function report(message: ActorReport): void {
  parentPort?.postMessage(message);
}

export function reportLostX(): void {
  report({ type: 'lostX' });
}

/** Runs `hook` at each census, to log what counts can't say. */
export function beforeCensus(hook: () => void): void {
  censusHooks.push(hook);
}

function takeCensus(actor: Actor): void {
  for (const hook of censusHooks) hook();
  report({ type: 'census', counts: actor.census() });
}

/**
 * A service's entry point. `setUp` registers handlers and globals; records are taken from the moment
 * that it has finished. If it returns `ready`, clients are served only once that has settled too.
 */
export function runActor(
  setUp: (actor: Actor) => void | { ready: Promise<unknown> } | Promise<void | { ready: Promise<unknown> }>,
): void {
  const actor = new Actor(workerData as ActorSeed);
  process.on('uncaughtException', (error) => actor.onFault(error));
  parentPort?.on('message', (order: SupervisorOrder) => {
    if (order.type === 'census') takeCensus(actor);
    else if (order.type === 'resources') actor.config.resources = order.resources;
    else actor.peerReplaced(order.service, order.network);
  });

  const start = async (): Promise<void> => {
    const result = await setUp(actor);
    actor.start();
    await result?.ready;
    actor.log.debug?.('ready');
    if (actor.service !== 'protocol-gateway') link(actor, gatewayControl).serviceReady(actor.service);
  };
  start().catch((error: unknown) => {
    actor.log.debug?.(String((error as Error).stack));
    report({ type: 'cannotStart', reason: messageOf(error) });
  });
}
