/** What one client may ask of this service. docs/limits.md lists these for users. */
export const limits = {
  /** Of a buffer or a window, in pixels. X's coordinates are 16-bit and signed. */
  side: 16384,
  /** Of a cursor, in pixels. A larger one is cropped around its hotspot. */
  cursorSide: 512,
  /** Larger images of an icon, and more of them, are left out. */
  iconSide: 512,
  iconImages: 12,
  regionBoxes: 16384,
  /** In all its `wl_region`s, and in the copies that its surfaces hold. */
  heldBoxes: 1 << 20,
  /** An opaque region with more is ignored. */
  opaqueBoxes: 256,
  /** A pointer constraint's region with more counts as its bounding box. */
  constraintBoxes: 64,
  /** Of all its scenes, as `piecesOf` counts them. */
  scenePieces: 1 << 16,
  /** In one turn. See `core/workload.ts`. */
  requestSteps: 1 << 22,
  /** Further layouts wait for a later turn. */
  layoutSteps: 1 << 16,
  /** More than these are merged into their bounding box. */
  damageBoxes: 32,
  subsurfaceDepth: 64,
  subsurfaces: 4096,
  popups: 1024,
  popupDepth: 64,
  windows: 1024,
  securityContexts: 64,
  /** Each costs two descriptors. */
  pools: 2048,
  /** Planes of dma-bufs, which cost two descriptors each, and fences that are not committed yet. */
  gpuDescriptors: 2048,
  /** Fences that have yet to signal. */
  fences: 1024,
  /** The pixels of all the buffers that a client's surfaces show, which X keeps a copy of. */
  shownPixels: 1 << 30,
  /** The pixels of all its surfaces on show, however they are stretched or overlap, which X may have to blend. */
  coveredPixels: 1 << 30,
  /** The pixels of all its windows, for each of which a compositing manager has X keep a copy. */
  windowPixels: 1 << 29,
  /** Commits of one surface that wait for a fence or a refresh. */
  queuedCommits: 256,
  /** Older ones can no longer be acknowledged. */
  unacknowledgedConfigures: 1024,
} as const;
