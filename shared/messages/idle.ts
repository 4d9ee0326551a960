import { channel } from '#shared/actor/channel';

/** The most that any inhibitor has: a surface that is visible, and also a client with the focus. */
export enum Inhibition {
  none,
  visible,
  focused,
}

export interface Idleness {
  /** Sent when it changes. A new bridge takes it to be none. */
  setInhibition(inhibition: Inhibition): void;
}

export const idleness = channel<Idleness>('window-manager-bridge', 'idleness');
