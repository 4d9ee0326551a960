import type { Config } from '#shared/config';
import { clamp, type Size } from '#shared/geometry/rect';
import { monitorScale } from '#shared/messages/screen';
import { atomName } from '#shared/x/atoms';
import type { AnyXConnection } from '#shared/x/connection';
import { XExtension } from '#shared/x/extension';
import { getMonitors } from '#shared/x/randr-protocol';
import { baseDpi } from '#shared/x/scale';
import type { Row } from './report';

export interface ListedMonitor {
  readonly name: string;
  readonly area: Size;
  readonly widthMm: number;
  readonly heightMm: number;
}

/** Projectors and some televisions give no size, or only their shape. */
const plausibleDpi = { least: 30, most: 600 };
/** Things look about as large on two monitors while the ratio of their sizes is below this. */
const noticeableRatio = 1.25;

/** None before RandR 1.5. */
export async function listMonitors(x: AnyXConnection): Promise<ListedMonitor[]> {
  const randr = await XExtension.open(x, 'RANDR');
  const reply = await randr?.ask(getMonitors, { window: x.root, onlyActive: true });
  return Promise.all(
    (reply?.monitors ?? []).map(async (one) => ({ ...one, name: (await atomName(x, one.nameAtom)) ?? '' })),
  );
}

/** Along the diagonal, which turning the monitor doesn't change. */
function physicalDpiOf({ area, widthMm, heightMm }: ListedMonitor): number | null {
  const dpi = (25.4 * Math.hypot(area.width, area.height)) / Math.hypot(widthMm, heightMm);
  return dpi >= plausibleDpi.least && dpi <= plausibleDpi.most ? dpi : null;
}

/** `usual` is the desktop's scale. */
export function monitorRows(monitors: readonly ListedMonitor[], config: Config, usual: number): Row[] {
  const all = monitors.map((one) => ({
    ...one,
    dpi: physicalDpiOf(one),
    scale: monitorScale(config, one.name, usual),
  }));
  const rows = all.map(({ name, area, dpi, scale }): Row => [
    name,
    `${area.width}x${area.height}, ${dpi ? `${Math.round(dpi)} dpi` : 'of unknown size'}, scale ${shortScale(scale)}`,
  ]);
  for (const { name } of config.resources.monitorScales)
    if (!all.some((one) => one.name.toLowerCase() === name.toLowerCase()))
      rows.push([name, 'named in monitorScales, but not in use now']);

  const measured = all.flatMap(({ dpi, ...one }) => (dpi ? [{ ...one, dpi }] : []));
  const densities = measured.map(({ dpi, scale }) => dpi / scale);
  const suited = measured.map((one) => ({
    ...one,
    suited: clamp(Math.round((4 * one.dpi) / baseDpi) / 4, 1, 4),
  }));
  const differ = Math.max(...densities) / Math.min(...densities) >= noticeableRatio;
  if (differ && config.globalScale === null && suited.some((one) => one.suited !== one.scale)) {
    const line = suited.map((one) => `${one.name}=${one.suited}`).join(', ');
    rows.push(['For equal sizes, use', `12to11.monitorScales: ${line}`]);
  }
  return rows;
}

export function shortScale(scale: number): number {
  return Number(scale.toFixed(3));
}
