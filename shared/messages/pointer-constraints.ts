import { channel } from '#shared/actor/channel';
import type { Point } from '#shared/geometry/rect';
import type { Region } from '#shared/geometry/region';
import type { Handle, Ref } from '#shared/wire/ref';

/** A pointer lock or confinement, as of its surface's latest commit. Coordinates are the surface's. */
export interface Constraint {
  readonly id: Handle;
  readonly kind: 'lock' | 'confine';
  readonly seat: number;
  readonly surface: Handle;
  readonly persistent: boolean;
  /** Null for all of the input region. */
  readonly region: Region | null;
  /** Where the client draws its own cursor, and so where the real one reappears after a lock. */
  readonly hint: Point | null;
}

/** From surface, which owns the objects, to input, which holds the pointer. */
export interface PointerConstraints {
  constraintChanged(constraint: Constraint): void;
  constraintRemoved(seat: number, surface: Handle): void;
  warp(seat: number, surface: Ref, point: Point, serial: number): void;
}

/** From input to surface. */
export interface ConstraintResults {
  constraintToggled(id: Handle, active: boolean): void;
}

export const pointerConstraints = channel<PointerConstraints>('input', 'constraints');
export const constraintResults = channel<ConstraintResults>('surface', 'constraint-results');
