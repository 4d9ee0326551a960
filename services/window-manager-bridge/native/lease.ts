import { loadAddon } from '#shared/native/load-addon';

/** An X connection that can receive descriptors. Every call blocks. */
export interface LeaseConnection {
  generateId(): number;
  /** Returns the lease's descriptor, or -1. */
  createLease(lease: number, crtcs: Uint32Array, outputs: Uint32Array): number;
  /** Does nothing if the lease has ended. */
  terminateLease(lease: number): void;
}

export function connectForLeases(display: string, root: number): LeaseConnection {
  type Addon = { Connection: new (display: string, root: number) => LeaseConnection };
  return new (loadAddon<Addon>('lease').Connection)(display, root);
}
