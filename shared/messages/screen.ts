import { channel } from '#shared/actor/channel';
import type { Config } from '#shared/config';
import { intersectRects, type Rect } from '#shared/geometry/rect';

export interface MonitorMode {
  /** Before rotation, as `wl_output.mode` wants it. */
  readonly width: number;
  readonly height: number;
  /** In millihertz, and never 0: 60 Hz stands in where X reports none. */
  readonly refresh: number;
  readonly preferred: boolean;
}

/** The most that color-management lets a profile have. */
export const mostIccProfileBytes = 32 << 20;

export interface Monitor {
  /** Stays the same while the monitor is in use. */
  readonly id: number;
  readonly name: string;
  readonly make: string;
  readonly model: string;
  /** On the root window. */
  readonly area: Rect;
  /** `area` without panels and docks. */
  readonly workArea: Rect;
  /** Its number in `_NET_WM_FULLSCREEN_MONITORS`. */
  readonly xineramaIndex: number;
  readonly widthMm: number;
  readonly heightMm: number;
  /** As in `wl_output`'s enums. */
  readonly subpixel: number;
  readonly transform: number;
  readonly mode: MonitorMode;
  readonly iccProfile?: Uint8Array | undefined;
}

/** What the X desktop is like, as a whole. */
export interface Screen {
  /** At least one. The primary comes first. */
  readonly monitors: readonly Monitor[];
  /** X pixels per surface unit, in steps of 1/120, from the desktop's settings or `GLOBAL_SCALE`. A monitor may have its own. */
  readonly scale: number;
  /** Whether a compositing manager runs. */
  readonly composited: boolean;
  /** The names in a running window manager's `_NET_SUPPORTED`, or null if none runs. */
  readonly windowManagerSupports: readonly string[] | null;
}

export interface ScreenChanges {
  /** Sent once at the start, and then whenever it differs. */
  screenChanged(screen: Screen): void;
}

export const screenChanges = channel<ScreenChanges>('surface', 'screen');

/** The scale of the monitor of that name. `usual` is the screen's. */
export function monitorScale({ globalScale, resources }: Config, name: string, usual: number): number {
  const own = resources.monitorScales.findLast((one) => one.name.toLowerCase() === name.toLowerCase());
  return globalScale ?? own?.scale ?? usual;
}

/** The monitor that shows most of an area of the root window, or else the primary one. */
export function monitorAt(monitors: readonly Monitor[], rootArea: Rect): Monitor {
  const shown = (monitor: Monitor): number => {
    const { width, height } = intersectRects(monitor.area, rootArea);
    return width * height;
  };
  return monitors.reduce((best, monitor) => (shown(monitor) > shown(best) ? monitor : best));
}
