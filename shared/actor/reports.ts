import { parentPort } from 'node:worker_threads';
import type { ActorReport } from '#shared/messages/supervisor';

/** From an actor to the supervisor. */
export function report(message: ActorReport): void {
  parentPort?.postMessage(message);
}

let noteLostX = (): void => {};
export const lostX = new Promise<void>((resolve) => (noteLostX = resolve));

export function reportLostX(): void {
  report({ type: 'failed', reason: 'its X connection was closed' });
  noteLostX();
}
