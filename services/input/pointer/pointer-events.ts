import type { Ref } from '#shared/wire/ref';

/** How the X pointer speaks to a client: as a `wl_pointer`, or as a tablet tool. Positions are the surface's. */
export interface PointerEvents {
  /** Whether the entered client has stopped reading. */
  readonly congested: boolean;
  enter(serial: number, surface: Ref, x: number, y: number): void;
  leave(surface: Ref): void;
  motion(time: number, x: number, y: number): void;
  /** `button` is X's number. */
  button(serial: number, time: number, button: number, pressed: boolean): void;
  /** Ends the group of events, if there were any. */
  frame(time: number): void;
}
