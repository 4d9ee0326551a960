// The entry point of every actor's thread, and what bin/12to11 and the build load bundles with.
import { workerData } from 'node:worker_threads';
import { runBundle } from './bundles';

export { cacheLabel, compile, runBundle } from './bundles';

const service = (workerData as { service?: string } | null)?.service;
if (service) runBundle(service);
