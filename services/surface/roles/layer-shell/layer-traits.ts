import { Edge, type WindowTraits } from '#shared/messages/windows';
import type { ScreenState } from '../../outputs/screen-state';
import { desktopTraits, dockTraits, overlayTraits } from '../../window/traits';
import { Interactivity, Layer, reservedEdgeOf, type LayerState } from './layer-state';

/**
 * The kind of X window that shows a layer surface. The window manager gets those that it can stack, or whose strut it
 * must see. We stack the others ourselves: at the very top, or at the very bottom.
 */
export function traitsOf(state: LayerState, screen: ScreenState, underFullscreen: boolean): WindowTraits {
  const { layer, keyboard } = state;
  const edge = reservedEdgeOf(state);
  const isHigh = layer === Layer.top || layer === Layer.overlay;
  const dock: WindowTraits = { ...dockTraits, layer: isHigh ? 'top' : 'bottom' };
  // One that has no layers, such as i3, stretches every dock along the top or the bottom, and makes room for it.
  const stacks = screen.supports('_NET_WM_STATE_ABOVE');
  if (screen.supports('_NET_WM_WINDOW_TYPE_DOCK')) {
    if (stacks ? edge : edge === Edge.top || edge === Edge.bottom) return dock;
    if (stacks && (layer === Layer.bottom || (layer === Layer.top && keyboard === Interactivity.none)))
      return dock;
  }
  if (layer === Layer.background)
    return screen.supports('_NET_WM_WINDOW_TYPE_DESKTOP')
      ? desktopTraits
      : { ...desktopTraits, managed: false, rank: layer };
  const yields = layer === Layer.top && keyboard === Interactivity.none && underFullscreen;
  return { ...overlayTraits, rank: layer, layer: isHigh && !yields ? 'top' : 'bottom' };
}
