import { channel } from '#shared/actor/channel';
import type { Point, Rect, Size } from '#shared/geometry/rect';
import type { ClientId } from '#shared/wire/ref';
import type { SyncRequest } from './rendering';

// A window's `id` is surface's number for it, so that nobody waits for its X id.

/** What kind of X window it is. They are fixed for its life. */
export interface WindowTraits {
  /** Its `_NET_WM_WINDOW_TYPE`. A normal window that has a parent or is modal is a dialog. */
  readonly type: 'normal' | 'popupMenu' | 'dragIcon' | 'dock' | 'desktop' | 'notification';
  /** Where it is stacked: as the window manager likes, just above its parent, or above or below the others. */
  readonly layer: 'normal' | 'aboveParent' | 'top' | 'bottom';
  /** Its layer-shell layer, if we stack it: a higher one stays over a lower one. */
  readonly rank?: number;
  /** Whether the window manager handles it. If not, it is override-redirect, and we place it. */
  readonly managed: boolean;
  /** Whether it is on every workspace, and in no task bar or pager. */
  readonly sticky: boolean;
  /** If not, it only takes input. */
  readonly hasPixels: boolean;
  readonly takesFocus: boolean;
  readonly takesInput: boolean;
  /** Whether it has an alpha channel and its whole area even without a compositing manager. */
  readonly keepsAlpha: boolean;
}

export interface NewWindow {
  readonly traits: WindowTraits;
  readonly client: ClientId;
  /** Whether to give it an alpha channel, if X has a visual for that. */
  readonly translucent: boolean;
}

export interface IconImage extends Size {
  /** Premultiplied pixels in a `wl_shm` format. */
  readonly pixels: Uint8Array;
  readonly format: number;
}

export interface WindowIcon {
  /** A name in the icon theme, for when there are no images. */
  readonly name: string | null;
  readonly images: readonly IconImage[];
}

export const gtkApplicationProperties = [
  '_GTK_APPLICATION_ID',
  '_GTK_APP_MENU_OBJECT_PATH',
  '_GTK_MENUBAR_OBJECT_PATH',
  '_GTK_WINDOW_OBJECT_PATH',
  '_GTK_APPLICATION_OBJECT_PATH',
  '_GTK_UNIQUE_BUS_NAME',
] as const;

/** Where a GTK program is on the session bus, by the names of the properties that docks and global menus read. */
export type GtkApplication = Readonly<Record<(typeof gtkApplicationProperties)[number], string | null>>;

/** The states that the user gives a window through the window manager, and that its program never hears of. */
export const userStates = [
  '_NET_WM_STATE_ABOVE',
  '_NET_WM_STATE_BELOW',
  '_NET_WM_STATE_DEMANDS_ATTENTION',
  '_NET_WM_STATE_MAXIMIZED_HORZ',
  '_NET_WM_STATE_MAXIMIZED_VERT',
  '_NET_WM_STATE_SHADED',
  '_NET_WM_STATE_SKIP_PAGER',
  '_NET_WM_STATE_SKIP_TASKBAR',
  '_NET_WM_STATE_STICKY',
  '_OB_WM_STATE_UNDECORATED',
] as const;

/** What only the window manager knows of a window, in terms that hold on any display. */
export interface Arrangement {
  /** Its `_NET_WM_DESKTOP`. */
  readonly workspace: number | null;
  /** It is maximized here only if that is in one direction. */
  readonly states: readonly (typeof userStates)[number][];
}

/** What the window manager is told about a window. */
export interface WindowDescription {
  readonly title: string;
  readonly appId: string;
  /** Tells the window from its program's others, from one run to the next. */
  readonly tag: string;
  /** The same for people, such as in a list of window rules. */
  readonly tagDescription: string;
  /** The `id` of the window that it belongs to, or 0. */
  readonly parent: number;
  readonly modal: boolean;
  /** Whether the window manager should draw a frame. */
  readonly decorated: boolean;
  /** Without one, the window gets its desktop entry's. */
  readonly icon: WindowIcon | null;
  readonly gtkApplication: GtkApplication | null;
  /** Where its menus are on the session bus. */
  readonly menu: { readonly service: string; readonly path: string } | null;
  /** Whether its client has another window, and so a last input by which to judge one that opens by itself. */
  readonly followsInput: boolean;
  /** Whether it is in an ICCCM group with its client's other windows. Openbox judges by that, and not by the user time. */
  readonly isGrouped: boolean;
  readonly strut: Strut | null;
  /** When it was last exported with xdg-foreign, by `Date.now`. 0 while it has no handle. */
  readonly exportedAt: number;
  /** Its latest token. One that comes after it is mapped is acted on at once. */
  readonly activation: Activation | null;
  /** That of the X window which this one replaces. */
  readonly former: Arrangement | null;
  /** The launch that it is the first window of. This stands in for a token that names no action. */
  readonly launch: Activation | null;
}

export interface Activation {
  /** The X time of what the user did to cause it, or 0 if that is not known. */
  readonly time: number;
  readonly startupId: string | null;
  /** Whether to ask the window manager for the focus, or only to mark the window. */
  readonly wanted: 'focus' | 'attention';
}

/** What a startup notification id says. It ends in the time of the user's action, if there was one. */
export function activationOf(startupId: string): Activation {
  const time = Number(/_TIME(\d{1,10})$/.exec(startupId)?.[1] ?? 0) >>> 0;
  return { startupId, time, wanted: time ? 'focus' : 'attention' };
}

/** The states that a client can ask for. */
export interface WindowMode {
  readonly maximized: boolean;
  readonly fullscreen: boolean;
}

export interface ModeRequest extends WindowMode {
  /** The id of the monitor to be fullscreen on, or null for the one it is on. */
  readonly monitor: number | null;
}

/** The bits of `xdg_toplevel.resize_edge`. */
export enum Edge {
  top = 1,
  bottom = 2,
  left = 4,
  right = 8,
}

export const allEdges = Edge.top | Edge.bottom | Edge.left | Edge.right;

/** A part of the root window that a panel keeps for itself, from one of the root's edges inwards. */
export interface Strut {
  readonly edge: Edge;
  readonly area: Rect;
}

/** A window as it is in X, with size and state that belong together. */
export interface WindowStatus extends WindowMode {
  /** On the root window. */
  readonly area: Rect;
  /** What the window manager draws around it. */
  readonly frame: readonly [left: number, right: number, top: number, bottom: number];
  readonly tiledEdges: number;
  /** The edges that the window manager won't let the user pull. */
  readonly constrainedEdges: number;
  readonly focused: boolean;
  /** False while it is iconified, on another desktop, or not yet mapped. */
  readonly visible: boolean;
  readonly minimized: boolean;
  readonly arrangement: Arrangement;
  /** How many of the window's `requestMode` calls this reflects. */
  readonly modeRequestsAnswered: number;
  readonly syncRequest: SyncRequest | null;
  /** How often it has changed hands between window managers. One that leaves takes our open requests with it. */
  readonly reparentings: number;
}

/** From surface to the bridge. */
export interface WindowRequests {
  create(id: number, window: NewWindow): void;
  describe(id: number, changes: Partial<WindowDescription>): void;
  /** A window is mapped once. Showing a surface again takes a new one, which spares us ICCCM's withdrawal. */
  map(id: number): void;
  destroy(id: number): void;
  /** For a window without pixels. `inputShape` is in its own coordinates. */
  place(id: number, rootArea: Rect, inputShape: readonly Rect[]): void;
  requestMode(id: number, mode: ModeRequest): void;
  minimize(id: number): void;
  /** Stacks windows that have come back, lowest first. `focused` is the one to get the focus, or 0. */
  restack(ids: readonly number[], focused: number): void;
  /** Ends an `-attach` once the window manager has handled what it was asked so far. */
  reportShown(): void;
  answerPing(id: number): void;
  /** Opens our own window menu, for window managers that can't be asked for theirs. */
  showMenu(id: number, rootPosition: Point): void;
  /** Broadcasts that a launch has begun or ended. */
  announceStartup(kind: 'new' | 'remove', startupId: string): void;
}

/** From the bridge to surface. */
export interface WindowEvents {
  created(id: number, window: number, visual: number, translucent: boolean): void;
  statusChanged(id: number, status: WindowStatus): void;
  /** The managed windows, lowest first, if the window manager tells. */
  stackingChanged(ids: readonly number[]): void;
  closeRequested(id: number): void;
  pinged(id: number): void;
  /** Another X client destroyed the window, or killed its connection as `xkill` does. */
  destroyedByOthers(id: number, killed: boolean): void;
}

export const windows = channel<WindowRequests>('window-manager-bridge', 'windows');
export const windowEvents = channel<WindowEvents>('surface', 'window-events');
