import { channel } from '#shared/actor/channel';

/** A display that is no part of the desktop, such as a headset. */
export interface LeasableConnector {
  /** RandR's id. */
  readonly output: number;
  /** The kernel's. */
  readonly connectorId: number;
  readonly name: string;
  readonly description: string;
}

/** From surface, which numbers the leases, to the bridge. */
export interface Leasing {
  /** Asks to be told what the DRM device with this `dev_t`, which is X's, can lease. */
  watch(device: number): void;
  request(lease: number, outputs: readonly number[]): void;
  revoke(lease: number): void;
}

/** From the bridge to surface. */
export interface LeaseEvents {
  /** All that is plugged in and free, on the DRM device at `devicePath`. Null says that X can't lease. */
  offered(devicePath: string | null, connectors: readonly LeasableConnector[]): void;
  /** Surface owns `fd`. */
  granted(lease: number, fd: number): void;
  /** It was refused, or has been taken away. */
  ended(lease: number): void;
}

export const leasing = channel<Leasing>('window-manager-bridge', 'leasing');
export const leaseEvents = channel<LeaseEvents>('surface', 'lease-events');
