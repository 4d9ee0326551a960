/** The actors, each a worker thread. The supervisor is the main thread and is on no ring. */
export const services = [
  'protocol-gateway',
  'surface',
  'renderer',
  'window-manager-bridge',
  'input',
  'selection',
] as const;

export type Service = (typeof services)[number];
