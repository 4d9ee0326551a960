import type { Point } from '#shared/geometry/rect';
import type { Ref } from '#shared/wire/ref';

/** Gets a device's movement instead of the client, until the button or finger is lifted. */
export interface Capture {
  moved(root: Point, time: number): void;
  /** `lifted` is false if the device was lost instead. */
  ended(lifted: boolean, time: number): void;
}

/** A button or a finger that is still down. */
export interface Press {
  /** X's number for the button, or null for a finger. */
  readonly button: number | null;
  /** Where it went down, and where it is now. */
  readonly origin: Point;
  readonly root: Point;
  readonly time: number;
  /** Takes the device from the client. Returns the function that gives it back early, without `ended`. */
  capture(capture: Capture): () => void;
}

/** A menu's hold on the pointer and the touchscreen. */
export interface InputGrab {
  /** Whether events may go to that surface. */
  admits(surface: Ref): boolean;
  /** The user has pressed anywhere else. */
  dismiss(): void;
}
