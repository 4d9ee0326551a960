import type { Region } from '#shared/geometry/region';
import type { XLink } from './link';
import { rectanglesOf } from './requests';

export enum ShapeKind {
  bounding = 0,
  input = 2,
}

export const shapeSet = 0;
const bandedOrder = 3;

/** Null takes the shape away. */
export function setShape({ xcb }: XLink, window: number, kind: ShapeKind, region: Region | null): void {
  if (region)
    xcb.shape_rectangles(shapeSet, kind, bandedOrder, window, 0, 0, region.length / 4, rectanglesOf(region));
  else xcb.shape_mask(shapeSet, kind, window, 0, 0, 0);
}
