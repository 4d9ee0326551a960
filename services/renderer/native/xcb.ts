import { loadAddon } from '#shared/native/load-addon';

/** A request's number, by which to get its reply. */
export type Sequence = number;

/** `x, y, width, height` for each. */
type Rectangles = Int16Array;

/** The connection itself, for another addon. */
export type SharedConnection = object;

export interface ReplyWithDescriptors {
  readonly reply: Buffer;
  readonly fds: readonly number[];
}

export interface XcbExtension {
  readonly majorOpcode: number;
  readonly firstError: number;
}

export interface ServerFacts {
  readonly fd: number;
  readonly screen: number;
  readonly root: number;
  readonly rootVisual: number;
  /** Whether the socket is one that can carry descriptors. */
  readonly local: boolean;
  /** By depth. */
  readonly bitsPerPixel: Readonly<Record<number, number | undefined>>;
}

/** The requests are libxcb's, without their `xcb_`. One throws if an array is shorter than its count. */
// prettier-ignore
export interface Xcb {
  describe(): ServerFacts;
  /** The first call asks about them all, and blocks. */
  extension(name: 'RENDER' | 'MIT-SHM' | 'SHAPE' | 'SYNC' | 'Present' | 'DRI3' | 'XFIXES'): XcbExtension | null;
  /** Use it before taking another: when its ids run out, libxcb asks the server which are free. */
  generateId(): number;
  /** False once the connection is broken. */
  flush(): boolean;
  /** Copies the next event or error, if there is one. libxcb puts 4 bytes of its own at offset 32. */
  nextEvent(mayRead: boolean, into: Uint8Array): boolean;
  /** Blocks. Null after an error. */
  awaitReply(sequence: Sequence): Buffer | null;
  /** Blocks. For a `_checked` request. */
  succeeded(sequence: Sequence): boolean;
  share(): SharedConnection;
  /** Discards the reply, if it has come. */
  isAnswered(sequence: Sequence): boolean;

  get_input_focus(): Sequence;
  get_geometry(drawable: number): Sequence;
  query_tree(window: number): Sequence;
  create_window(depth: number, window: number, parent: number, x: number, y: number, width: number, height: number, border: 0, kind: number, visual: 0, mask: number, values: Uint32Array): void;
  destroy_window(window: number): void;
  map_window(window: number): void;
  grab_server(): void;
  ungrab_server(): void;
  intern_atom(onlyIfExists: number, length: number, name: Buffer): Sequence;
  change_window_attributes(window: number, mask: number, values: Uint32Array): void;
  configure_window(window: number, mask: number, values: Int32Array): Sequence;
  change_property(mode: number, window: number, property: number, type: number, format: 32, count: number, data: Uint32Array): void;
  delete_property(window: number, property: number): void;
  create_pixmap(depth: number, pixmap: number, drawable: number, width: number, height: number): void;
  free_pixmap(pixmap: number): void;
  create_gc(gc: number, drawable: number, mask: number, values: Uint32Array): void;
  free_gc(gc: number): void;
  change_gc(gc: number, mask: number, values: Uint32Array): void;
  set_clip_rectangles(ordering: number, gc: number, x: number, y: number, count: number, rectangles: Rectangles): void;
  copy_area(source: number, target: number, gc: number, sourceX: number, sourceY: number, x: number, y: number, width: number, height: number): void;
  poly_fill_rectangle(drawable: number, gc: number, count: number, rectangles: Rectangles): void;
  put_image(format: number, drawable: number, gc: number, width: number, height: number, x: number, y: number, leftPad: 0, depth: number, byteCount: number, data: Buffer): void;

  render_query_version(major: number, minor: number): Sequence;
  render_query_pict_formats(): Sequence;
  render_create_picture(picture: number, drawable: number, format: number, mask: number, values: Uint32Array): void;
  render_change_picture(picture: number, mask: number, values: Uint32Array): void;
  render_free_picture(picture: number): void;
  render_set_picture_clip_rectangles(picture: number, x: number, y: number, count: number, rectangles: Rectangles): void;
  render_set_picture_transform(picture: number, matrix: Int32Array): void;
  render_set_picture_filter(picture: number, length: number, name: Buffer, count: 0, values: Uint32Array): void;
  render_composite(op: number, source: number, mask: number, target: number, sourceX: number, sourceY: number, maskX: 0, maskY: 0, x: number, y: number, width: number, height: number): void;
  render_fill_rectangles(op: number, target: number, colour: Uint16Array, count: number, rectangles: Rectangles): void;
  render_create_solid_fill(picture: number, colour: Uint16Array): void;
  render_create_cursor(cursor: number, picture: number, x: number, y: number): void;

  shm_query_version(): Sequence;
  /** Takes `fd`. */
  shm_attach_fd(segment: number, fd: number, readOnly: 0 | 1): void;
  shm_create_pixmap(pixmap: number, drawable: number, width: number, height: number, depth: number, segment: number, offset: number): void;
  shm_detach(segment: number): void;
  shm_put_image(drawable: number, gc: number, totalWidth: number, totalHeight: number, sourceX: number, sourceY: number, width: number, height: number, x: number, y: number, depth: number, format: number, sendEvent: 0, segment: number, offset: number): void;

  shape_rectangles(op: number, kind: number, ordering: number, window: number, x: number, y: number, count: number, rectangles: Rectangles): void;
  shape_mask(op: number, kind: number, window: number, x: number, y: number, bitmap: number): void;

  sync_initialize(major: number, minor: number): Sequence;
  /** A value is its high word, and then its low one. */
  sync_create_counter(counter: number, value: Uint32Array): void;
  sync_set_counter(counter: number, value: Uint32Array): void;
  sync_destroy_counter(counter: number): void;
  sync_create_fence(drawable: number, fence: number, triggered: 0): void;
  sync_trigger_fence(fence: number): void;
  sync_await_fence(count: number, fences: Uint32Array): void;
  sync_reset_fence(fence: number): void;

  xfixes_query_version(major: number, minor: number): Sequence;
  xfixes_create_region(region: number, count: number, rectangles: Rectangles): void;
  xfixes_destroy_region(region: number): void;

  present_query_version(major: number, minor: number): Sequence;
  present_select_input(eventId: number, window: number, mask: number): void;
  present_notify_msc(window: number, serial: number, targetMsc: number, divisor: number, remainder: number): void;
  present_pixmap(window: number, pixmap: number, serial: number, valid: 0, update: number, x: 0, y: 0, crtc: 0, waitFence: 0, idleFence: 0, options: number, targetMsc: 0, divisor: 0, remainder: 0, notifyCount: 0, notifies: null): void;

  dri3_query_version(major: number, minor: number): Sequence;
  /** These three block, and give null after an error. */
  dri3_open(drawable: number, provider: 0): ReplyWithDescriptors | null;
  dri3_buffer_from_pixmap(pixmap: number): ReplyWithDescriptors | null;
  dri3_buffers_from_pixmap(pixmap: number): ReplyWithDescriptors | null;
  dri3_get_supported_modifiers(window: number, depth: number, bitsPerPixel: number): Sequence;
  /** Takes `fd`. */
  dri3_pixmap_from_buffer_checked(pixmap: number, drawable: number, byteCount: number, width: number, height: number, stride: number, depth: number, bitsPerPixel: number, fd: number): Sequence;
  /** Takes `fds`. `layout` is a stride and an offset for each of four planes. */
  dri3_pixmap_from_buffers_checked(pixmap: number, window: number, planeCount: number, width: number, height: number, ...rest: [...layout: number[], depth: number, bitsPerPixel: number, modifier: bigint, fds: Int32Array]): Sequence;
}

export const { Connection: XcbConnection } = loadAddon<{ Connection: new (display: string) => Xcb }>('xcb');
