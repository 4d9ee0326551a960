import { channel } from '#shared/actor/channel';
import type { Point } from '#shared/geometry/rect';
import type { ClientId, Handle, Ref } from '#shared/wire/ref';

/** The bridge marks our windows with it, and selection speaks it. */
export const xdndVersion = 5;

/** From surface, which gives the icon its role, to selection, which runs the drag. */
export interface DragRequests {
  /** `wl_data_device.start_drag`. If there is an icon, selection ends it with `dropIcon`, even on refusal. */
  startDrag(device: Ref, source: Ref | null, origin: Ref, icon: Handle | null, serial: number): void;
}

/** From selection to surface. An icon's X window takes no input, so searches for a target pass through it. */
export interface DragIcons {
  /** Puts the icon's hotspot there. It is first shown by this. */
  moveIcon(icon: Handle, rootPosition: Point): void;
  dropIcon(icon: Handle): void;
}

/** From surface to selection, for xdg-toplevel-drag. */
export interface ToplevelDragRequests {
  /** The drag of this source is to be reported. `manager` is blamed if the source serves anything else. */
  followSource(source: Ref, manager: Ref): void;
  /** `toplevelDrag` is destroyed, which is an error until the drag ends. The client may hear of that before surface. */
  unfollowSource(source: Ref, toplevelDrag: Ref): void;
}

/** From selection to surface. */
export interface ToplevelDragReports {
  dragMoved(source: Handle, rootPosition: Point): void;
  dragEnded(source: Handle): void;
}

/** From selection to surface. */
export interface DesktopDrops {
  /** Nothing took the client's drop, so it may open a window for what it dragged. */
  droppedOnDesktop(client: ClientId, rootPosition: Point): void;
}

export type DragCursor = 'none' | 'copy' | 'move' | 'ask';

/** From selection to input: lend the device whose press has that serial to a drag. */
export interface DragGrabs {
  /** Answered by `dragMoved` for the starting point, or by `dragEnded` as cancelled if refused. */
  beginDrag(seat: number, origin: Ref, serial: number): void;
  showDragCursor(seat: number, cursor: DragCursor): void;
  /** Whether a drag is over one of our surfaces, as far as its client has been told. A drag from X has no `seat`. */
  dragHovers(seat: number | null, hovers: boolean): void;
  /** Ends the grab early. No `dragEnded` follows. */
  abortDrag(seat: number): void;
}

/** From input to selection. Times are the X server's. */
export interface SeatActivity {
  /** Also sent when only the modifiers, X's core mask, change. */
  dragMoved(seat: number, rootPosition: Point, modifiers: number, time: number): void;
  /** The button or finger was lifted, or else Escape was pressed or the grab was lost. */
  dragEnded(seat: number, dropped: boolean, time: number): void;
  /** If input `waits`, it is answered by `selectionsOffered`. */
  keyboardFocusChanged(seat: number, client: ClientId | null, waits: boolean): void;
  seatRemoved(seat: number): void;
}

/** From selection to input. */
export interface FocusReceipts {
  selectionsOffered(): void;
}

/** From the bridge to selection: X sends a window's client messages to the connection that made it. */
export interface ForeignClientMessages {
  clientMessage(window: number, type: number, data: readonly number[]): void;
}

export const dragRequests = channel<DragRequests>('selection', 'drag-requests');
export const dragIcons = channel<DragIcons>('surface', 'drag-icons');
export const toplevelDragRequests = channel<ToplevelDragRequests>('selection', 'toplevel-drag-requests');
export const toplevelDragReports = channel<ToplevelDragReports>('surface', 'toplevel-drag-reports');
export const desktopDrops = channel<DesktopDrops>('surface', 'desktop-drops');
export const dragGrabs = channel<DragGrabs>('input', 'drag-grabs');
export const seatActivity = channel<SeatActivity>('selection', 'seat-activity');
export const focusReceipts = channel<FocusReceipts>('input', 'focus-receipts');
export const foreignClientMessages = channel<ForeignClientMessages>('selection', 'client-messages');
