import { channel } from '#shared/actor/channel';
import type { Point } from '#shared/geometry/rect';
import type { Handle, Ref } from '#shared/wire/ref';

/** A client's claim that the user did something. A seat's id is the `key` of its `wl_seat`. */
export interface UserAction {
  readonly seat: Ref;
  readonly serial: number;
}

/** From surface to input: window operations that need a device. Input checks the serials. */
export interface Interactions {
  /**
   * Starts a move (`edges` 0) or a resize (`xdg_toplevel.resize_edge`) with the button or finger
   * that is still down. Unless `builtIn`, input lets go of it and sends `_NET_WM_MOVERESIZE`.
   */
  beginMoveResize(action: UserAction, window: number, edges: number, builtIn: boolean): void;
  /** Lets go of the pointer. Then it sends `_GTK_SHOW_WINDOW_MENU`, or if `builtIn` answers with `windowMenuDue`. */
  showWindowMenu(action: UserAction, window: number, rootPosition: Point, builtIn: boolean): void;
  /** Answered by `dropped` once no button is down, since a window manager doesn't say that it drags a window. */
  awaitDrop(window: number): void;
  /** `window` may be 0. */
  ringBell(window: number): void;
  /**
   * `popup`, shown in the mapped X `window`, is now its client's topmost grabbing popup. It has the
   * keyboard, and a press outside that client's surfaces breaks the grab. A later call, for a child
   * or again for the parent, moves a grab that is held.
   */
  grabForPopup(action: UserAction, popup: Ref, window: number): void;
  /** The last grabbing popup of that seat's client has gone. */
  releasePopupGrab(seat: Ref): void;
  /** Answered by `actionTimed` with the same ticket. */
  timeAction(ticket: number, action: UserAction): void;
}

/** From input to surface. */
export interface InteractionResults {
  /** Input now gets this window's events, so it may be mapped. */
  windowWatched(window: number): void;
  /** A built-in move or resize began, or the window manager took over. Not sent for a bad serial. */
  moveResizeBegan(window: number, edges: number, builtIn: boolean): void;
  /** How far the device of a built-in move or resize is from its start, in X pixels. */
  moveResizeDragged(window: number, offset: Point): void;
  /** The button or finger is up. Also sent when the window manager ran it, as far as X tells. */
  moveResizeEnded(window: number): void;
  /** No button is down, and the pointer is there on the root window. */
  dropped(window: number, pointer: Point): void;
  /** The pointer is free for our own window menu to grab. */
  windowMenuDue(window: number, rootPosition: Point): void;
  /** The grab was refused, or the user pressed elsewhere, or the focus left: dismiss the popups. */
  popupGrabBroken(seat: Ref): void;
  /**
   * The X time of the event with that serial, or 0 if the client had no such recent event. `focus` is the surface that
   * has the seat's keyboard now, which a client may hear of before surface does.
   */
  actionTimed(ticket: number, time: number, focus: Handle | null): void;
}

export const interactions = channel<Interactions>('input', 'interactions');
export const interactionResults = channel<InteractionResults>('surface', 'interaction-results');
