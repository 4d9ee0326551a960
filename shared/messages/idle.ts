import { channel } from '#shared/actor/channel';

export interface Idleness {
  /** Sent when it changes. A new bridge takes it to be false. */
  setInhibited(inhibited: boolean): void;
}

export const idleness = channel<Idleness>('window-manager-bridge', 'idleness');
