import { setTimeout as sleep } from 'node:timers/promises';
import type { Pulse } from '#shared/actor/pulse';
import { services, type Service } from '#shared/services';

const checkMilliseconds = 400;
/** Checks are counted, not time, so that a suspended machine is no hang. */
const checksUntilHung = 12;
/** A driver may take long to load, compile a shader or reset the GPU, and its thread can't be stopped meanwhile. */
const checksUntilDriverHung = 300;

export interface WatchdogSubject {
  /** Whether it has been woken and has not looked yet. */
  hasMail(service: Service): boolean;
  callsDriver(service: Service): boolean;
  hung(service: Service): Promise<void>;
}

/** Finds actors that have work and make no progress. It sleeps for as long as they all do. */
export async function watchActors(pulse: Pulse, subject: WatchdogSubject): Promise<never> {
  const records = services.map((service) => ({ service, count: 0, stuckChecks: 0 }));
  for (;;) {
    await sleep(checkMilliseconds);
    let waiting = pulse.takeActivity();
    for (const record of records) {
      const count = pulse.countOf(record.service);
      const busy = (count & 1) === 1 || subject.hasMail(record.service);
      record.stuckChecks = busy && count === record.count ? record.stuckChecks + 1 : 0;
      record.count = count;
      waiting ||= busy;
      if (
        record.stuckChecks < (subject.callsDriver(record.service) ? checksUntilDriverHung : checksUntilHung)
      )
        continue;
      record.stuckChecks = 0;
      await subject.hung(record.service);
    }
    if (!waiting) await pulse.nextActivity();
  }
}
