import { clamp } from '#shared/geometry/rect';
import type { XSettings } from './xsettings';

export const baseDpi = 96;
/** Nearer to 1 than this, scaling would only blur. */
const leastUsefulScale = 1.1;
const mostScale = 16;
const askMilliseconds = 2000;

/** A resource that libXft or libXcursor reads, such as `Xft.dpi`, from the text of `RESOURCE_MANAGER`. */
export function resourceIn(resources: string, name: string): string | undefined {
  return new RegExp(`^${name.replace('.', '[.*]')}[ \\t]*:[ \\t]*(.*\\S)`, 'm').exec(resources)?.[1];
}

/** 0 if the desktop names none. */
export function dpiOf(settings: XSettings, resources: string): number {
  const settingsDpi = Number(settings.get('Xft/DPI')) / 1024;
  return settingsDpi > 0 ? settingsDpi : parseFloat(resourceIn(resources, 'Xft.dpi') ?? '') || 0;
}

/** Desktops that scale by whole numbers say so. The others, and plain window managers, only raise the DPI. */
export function scaleOf(settings: XSettings, resources: string, textScale = 1): number {
  const factor = Number(settings.get('Gdk/WindowScalingFactor'));
  if (factor > 1) return Math.min(factor, mostScale);
  const scale = dpiOf(settings, resources) / baseDpi / textScale;
  return scale < leastUsefulScale ? 1 : Math.round(clamp(scale, 1, mostScale) * 120) / 120;
}

/** GTK's own factor for text on Wayland. 1 if it can't be read. */
function askTextScale(): Promise<number> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const { execFile } = require('node:child_process') as typeof import('node:child_process');
  const args = ['get', 'org.gnome.desktop.interface', 'text-scaling-factor'];
  // A default that we gave the terminal which started us is not the desktop's.
  const options = { env: { ...process.env, GSETTINGS_SCHEMA_DIR: undefined }, timeout: askMilliseconds };
  return new Promise((resolve) =>
    execFile('gsettings', args, options, (_, text) => resolve(Number(text) || 1)),
  );
}

let asked: { readonly dpi: number; readonly textScale: Promise<number> } | undefined;

/**
 * GNOME and its relatives, which all publish `Gdk/UnscaledDPI`, may have raised the DPI by GSettings' factor for text.
 * GTK applies that by itself, so we must not. It is asked for again only when the DPI changes.
 */
export async function findScale(settings: XSettings, resources: string): Promise<number> {
  const scale = scaleOf(settings, resources);
  const dpi = Number(settings.get('Gdk/UnscaledDPI')) / 1024;
  if (scale === 1 || !(dpi > baseDpi)) return scale;
  if (asked?.dpi !== dpi) asked = { dpi, textScale: askTextScale().catch(() => 1) };
  return scaleOf(settings, resources, await asked.textScale);
}
