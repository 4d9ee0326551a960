/** What one client may ask of this service. docs/limits.md lists these for users. */
export const limits = {
  /** Each is told of every window. */
  windowLists: 32,
  idleNotifications: 256,
  /** Each holds a descriptor, or has X track damage. */
  captureObjects: 256,
  virtualDevices: 64,
  keymapBytes: 1 << 20,
  /** A virtual pointer's actions before its `frame`. More are carried out without it. */
  pointerActions: 256,
  wheelNotches: 100,
  /** Of a title or a name. An event must fit in 4,096 bytes. */
  textBytes: 1024,
} as const;
