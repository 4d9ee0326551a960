import { emptyRect, type Rect } from '#shared/geometry/rect';
import type { Resource } from '#shared/wayland/resource';
import type { Ref } from '#shared/wire/ref';
import type { Preedit } from './xim/preedit';

export interface FieldState {
  readonly enabled: boolean;
  readonly secret: boolean;
  /** On the focused surface. */
  readonly cursor: Rect;
}

export const disabled: FieldState = { enabled: false, secret: false, cursor: emptyRect };

/** A text input of either protocol. */
export interface TextField extends Resource {
  readonly state: FieldState;
  focusEntered(surface: Ref): void;
  focusLeft(surface: Ref): void;
  showPreedit(preedit: Preedit): void;
  insert(text: string): void;
}

/** A Wayland message holds 4 KiB, and a character up to four bytes. */
export const piecesOf = (text: string): string[] => text.match(/.{1,1000}/gsu) ?? [];
