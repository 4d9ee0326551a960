import { channel } from '#shared/actor/channel';
import type { Rect, Size } from '#shared/geometry/rect';
import type { Strut } from './windows';

/** What layer surfaces must make room for. */
export interface Surroundings {
  readonly root: Size;
  /** Those of X's own panels. */
  readonly struts: readonly Strut[];
  /** The window manager's active window, ours or not. */
  readonly active: Rect | null;
  /** The fullscreen windows that are shown. */
  readonly fullscreen: readonly Rect[];
}

/** From surface to the bridge. */
export interface PanelRequests {
  watch(wanted: boolean): void;
}

/** From the bridge to surface, while that watches. */
export interface PanelReports {
  surroundingsChanged(surroundings: Surroundings): void;
}

export const panelRequests = channel<PanelRequests>('window-manager-bridge', 'panel-requests');
export const panelReports = channel<PanelReports>('surface', 'panel-reports');
