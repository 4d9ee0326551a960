// Every kind of X window that we make. The actors act on the traits, and know no kinds.
import type { WindowTraits } from '#shared/messages/windows';

export const toplevelTraits: WindowTraits = {
  type: 'normal',
  layer: 'normal',
  managed: true,
  sticky: false,
  hasPixels: true,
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

/** Takes the input of another window, where that is cut away for want of a compositing manager. */
export const inputCoverTraits: WindowTraits = { ...overflowTraits, hasPixels: false };

export const dockTraits: WindowTraits = {
  ...toplevelTraits,
  type: 'dock',
  layer: 'top',
  sticky: true,
  takesFocus: false,
};

export const desktopTraits: WindowTraits = { ...dockTraits, type: 'desktop', layer: 'bottom' };

export const overlayTraits: WindowTraits = { ...dockTraits, type: 'notification', managed: false };

export const dragIconTraits: WindowTraits = { ...popupTraits, type: 'dragIcon', takesInput: false };

export const testTraits: WindowTraits = { ...popupTraits, type: 'normal', keepsAlpha: true };
