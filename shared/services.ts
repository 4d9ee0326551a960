/** The actors, each a worker thread. The supervisor is the main thread and is on no ring. */
export const services = [
  'protocol-gateway',
  'surface',
  'renderer',
  'window-manager-bridge',
  'input',
  'selection',
  'desktop',
] as const;

export type Service = (typeof services)[number];

/**
 * The actors that talk to X. They can be replaced, and are absent while there is no display. The others hold
 * the only copy of the clients' state. The bridge is first, since what the rest are told names its windows.
 */
export const xServices: readonly Service[] = [
  'window-manager-bridge',
  'renderer',
  'input',
  'selection',
  'desktop',
];

/** Whether it needs no thread until a client binds one of its globals. */
export const startsOnDemand = (service: Service): boolean => service === 'desktop' || service === 'selection';
