// The desktop's look, as GTK finds it on X, in the terms in which Wayland's programs ask for it.
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Config } from '#shared/config';
import { readKeyFile } from '#shared/freedesktop/key-file';
import { clamp } from '#shared/geometry/rect';
import { internAtom } from '#shared/x/atoms';
import type { AnyXConnection } from '#shared/x/connection';
import { getProperty } from '#shared/x/properties';
import { baseDpi, dpiOf, findScale, resourceIn } from '#shared/x/scale';
import { parseXSettings, type XSettings } from '#shared/x/xsettings';
import type { Display } from '../life-cycle/display';

/** A value for GSettings, in GVariant's text format. */
export interface Setting {
  readonly schema: string;
  readonly key: string;
  readonly value: string;
}

export interface Look {
  readonly settings: readonly Setting[];
  readonly cursorTheme: string | undefined;
  /** In X's pixels. */
  readonly cursorSize: number | undefined;
  /** How many of X's pixels make one of a Wayland program's. */
  readonly scale: number;
  /** What the scale leaves over of the desktop's DPI. */
  readonly textScale: number | undefined;
}

/** `undefined` stands for a value that is missing or makes no sense, which leaves GSettings' own default. */
type Value = string | undefined;

const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
const text = (value: Value): Value => value && `'${value.replace(/['\\\p{Cc}]/gu, escaped)}'`;
const positive = (value: Value): number | undefined => (Number(value) > 0 ? Number(value) : undefined);
const whole = (value: number | undefined): Value => value?.toFixed(0);
const flag = (value: Value): Value =>
  /^(1|true|yes|on)$/i.test(value ?? '')
    ? 'true'
    : /^(0|false|no|off)$/i.test(value ?? '')
      ? 'false'
      : undefined;

async function readXSettings(x: AnyXConnection): Promise<XSettings> {
  const [owner, property] = await Promise.all([
    internAtom(x, `_XSETTINGS_S${x.screen.number}`).then((selection) => x.getSelectionOwner(selection)),
    internAtom(x, '_XSETTINGS_SETTINGS'),
  ]);
  const found = owner ? await getProperty(x, owner, property) : null;
  return parseXSettings(found?.data ?? Buffer.alloc(0));
}

export async function readLook(
  display: Display,
  { globalScale }: Config,
  environment: NodeJS.ProcessEnv,
): Promise<Look> {
  const xSettings = await readXSettings(display.x);
  const resources = display.resources ?? '';
  const home = environment.XDG_CONFIG_HOME || join(environment.HOME || homedir(), '.config');
  const files = ['gtk-3.0', 'gtk-4.0'].map((name) => readKeyFile(join(home, name, 'settings.ini')));
  /** By its names as an XSETTING, in `settings.ini`, and as a resource. -1 is XSETTINGS' word for the default. */
  const find = (setting: string, property: string, resource?: string): Value =>
    [
      xSettings.get(setting)?.toString(),
      resource && resourceIn(resources, resource),
      ...files.map((file) =>
        file
          .get('Settings')
          ?.get(`gtk-${property}`)
          ?.replace(/^"(.*)"$/, '$1'),
      ),
    ].find((value) => value && value !== '-1');

  // A `GLOBAL_SCALE` above the desktop's is meant to enlarge text and cursors too.
  const scale = Math.min(globalScale ?? Infinity, await findScale(xSettings, resources));
  const windowScale = positive(xSettings.get('Gdk/WindowScalingFactor')?.toString()) ?? 1;
  const dpi = Number(xSettings.get('Gdk/UnscaledDPI')) / 1024 || dpiOf(xSettings, resources);
  const textScale = dpi > 0 ? clamp((dpi * windowScale) / baseDpi / scale, 0.5, 3) : undefined;
  const cursorTheme = find('Gtk/CursorThemeName', 'cursor-theme-name', 'Xcursor.theme');
  const cursorSize = positive(find('Gtk/CursorThemeSize', 'cursor-theme-size', 'Xcursor.size'));
  const antialias = flag(find('Xft/Antialias', 'xft-antialias', 'Xft.antialias'));
  const order = find('Xft/RGBA', 'xft-rgba', 'Xft.rgba');
  const subpixels = order?.match(/^v?(rgb|bgr)$/)?.[0];
  const smoothing = antialias === 'false' ? 'none' : subpixels ? 'rgba' : order && 'grayscale';
  const hinting =
    flag(find('Xft/Hinting', 'xft-hinting', 'Xft.hinting')) === 'false'
      ? 'none'
      : find('Xft/HintStyle', 'xft-hintstyle', 'Xft.hintstyle')?.match(
          /^hint(none|slight|medium|full)$/,
        )?.[1];

  const schemas: Record<string, Record<string, Value>> = {
    'org.gnome.desktop.interface': {
      'gtk-theme': text(find('Net/ThemeName', 'theme-name')),
      'icon-theme': text(find('Net/IconThemeName', 'icon-theme-name')),
      'gtk-key-theme': text(find('Gtk/KeyThemeName', 'key-theme-name')),
      'font-name': text(find('Gtk/FontName', 'font-name')),
      'font-antialiasing': text(smoothing),
      'font-rgba-order': text(subpixels),
      'font-hinting': text(hinting),
      'text-scaling-factor': textScale?.toFixed(6),
      'cursor-theme': text(cursorTheme),
      'cursor-size': whole(cursorSize && cursorSize / scale),
      'cursor-blink': flag(find('Net/CursorBlink', 'cursor-blink')),
      'enable-animations': flag(find('Gtk/EnableAnimations', 'enable-animations')),
    },
    'org.gnome.desktop.wm.preferences': {
      'button-layout': text(find('Gtk/DecorationLayout', 'decoration-layout')),
    },
    'org.gnome.desktop.peripherals.mouse': {
      'double-click': whole(positive(find('Net/DoubleClickTime', 'double-click-time'))),
    },
  };
  return {
    settings: Object.entries(schemas).flatMap(([schema, values]) =>
      Object.entries(values).flatMap(([key, value]) => (value ? [{ schema, key, value }] : [])),
    ),
    // The variables outrank the resources for X's programs, so they must say the same.
    cursorTheme: resourceIn(resources, 'Xcursor.theme') ?? cursorTheme,
    cursorSize: positive(resourceIn(resources, 'Xcursor.size')) ?? cursorSize,
    scale,
    textScale,
  };
}
