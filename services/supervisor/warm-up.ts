import { setTimeout as sleep } from 'node:timers/promises';
import { Log, messageOf } from '#shared/log';
import { system } from '#shared/native/system';
import { hasLocalDisplay } from './configuration';
import { loadOnDemand } from './on-demand';
import type * as Rehearsal from './probe/rehearsal.lazy';
import type { Workers } from './workers';

const restMilliseconds = 100;
/** A program that draws for this long has warmed the path itself. */
const mostRests = 30;

async function surfaceRests({ heartbeats }: Workers): Promise<boolean> {
  for (let rests = 0; rests < mostRests; rests++) {
    const turns = heartbeats.countOf('surface');
    await sleep(restMilliseconds);
    if (heartbeats.countOf('surface') === turns) return true;
  }
  return false;
}

/** Rehearses frames in the first pause after the first window, unless a log would show them or a remote display carry them. */
export async function warmUp(workers: Workers, log: Log): Promise<void> {
  const framesAreLogged = workers.config.traceWire || new Log('renderer').debug !== null;
  if (!workers.tuning.applies || framesAreLogged || !(await surfaceRests(workers))) return;
  if (!hasLocalDisplay(workers.config)) return;
  const connect = (): number => {
    const [ours, socket] = system.createSocketPair();
    workers.order({ type: 'rehearse', socket });
    return ours;
  };
  try {
    await loadOnDemand<typeof Rehearsal>('rehearsal').rehearse(connect);
    log.debug?.('the rehearsal is over');
  } catch (error) {
    log.debug?.(`the rehearsal is over early: ${messageOf(error)}`);
  }
}
