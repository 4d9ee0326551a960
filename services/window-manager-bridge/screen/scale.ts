import { clamp } from '#shared/geometry/rect';
import type { XSettings } from '#shared/x/xsettings';

const baseDpi = 96;
/** Nearer to 1 than this, scaling would only blur. */
const leastUsefulScale = 1.1;
const mostScale = 16;

/** Desktops that scale by whole numbers say so. The others, and plain window managers, only raise the DPI. */
export function scaleOf(settings: XSettings, resources: string): number {
  const factor = Number(settings.get('Gdk/WindowScalingFactor'));
  if (factor > 1) return Math.min(factor, mostScale);
  const settingsDpi = Number(settings.get('Xft/DPI')) / 1024;
  const resourceDpi = Number(/^Xft[.*]dpi[ \t]*:[ \t]*(\d+(?:\.\d+)?)/m.exec(resources)?.[1] ?? 0);
  const scale = (settingsDpi > 0 ? settingsDpi : resourceDpi) / baseDpi;
  return scale < leastUsefulScale ? 1 : Math.round(clamp(scale, 1, mostScale) * 120) / 120;
}
