// Every kind of X window that we make. The actors act on the traits, and know no kinds.
import type { WindowTraits } from '#shared/messages/windows';

export const toplevelTraits: WindowTraits = {
  type: 'normal',
  layer: 'normal',
  managed: true,
  takesFocus: true,
  takesInput: true,
  keepsAlpha: false,
};

export const popupTraits: WindowTraits = {
  ...toplevelTraits,
  type: 'popupMenu',
  layer: 'top',
  managed: false,
  takesFocus: false,
};

/** Shows the subsurfaces that reach beyond another window. */
export const overflowTraits: WindowTraits = { ...popupTraits, layer: 'aboveParent' };

export const dragIconTraits: WindowTraits = { ...popupTraits, type: 'dragIcon', takesInput: false };

export const testTraits: WindowTraits = { ...popupTraits, type: 'normal', keepsAlpha: true };
