import { basename } from 'node:path';
import { Log, messageOf } from '#shared/log';
import { within } from '#shared/within';
import { baseDpi } from '#shared/x/scale';
import type { Display } from '../life-cycle/display';
import type { Place } from '../life-cycle/plan';
import type { Changes } from './launcher';
import { readLook, type Look } from './look';
import { layerPrefix, schemaLayer } from './schema-layer';

const patienceMilliseconds = 3000;
/** Tells the values that a terminal got from us, which may be out of date, from the user's own. */
const marker = 'LOOK_OF_12TO11';

type Variables = Pick<Changes, 'set' | 'unset'>;

function plainVariables(
  { cursorTheme, cursorSize, scale, textScale = 1 }: Look,
  environment: NodeJS.ProcessEnv,
): Variables {
  const inherited = new URLSearchParams(environment[marker]);
  const dpi = Math.round(textScale * baseDpi);
  const wanted = {
    XCURSOR_THEME: cursorTheme,
    // X's programs count it in X's pixels and Wayland's in their own, so one number suits both only at the scale 1.
    XCURSOR_SIZE: scale === 1 ? cursorSize?.toFixed(0) : undefined,
    QT_WAYLAND_FORCE_DPI: dpi === baseDpi ? undefined : String(dpi),
  };
  const ours = Object.entries(wanted).filter(([name]) =>
    [undefined, inherited.get(name)].includes(environment[name]),
  );
  // A NUL would end the launcher's order.
  const entries = ours.flatMap(([name, value]): [string, string][] =>
    value && !value.includes('\0') ? [[name, value]] : [],
  );
  if (entries.length > 0) entries.push([marker, new URLSearchParams(entries).toString()]);
  return { set: Object.fromEntries(entries), unset: [marker, ...ours.map(([name]) => name)] };
}

/** The user's own directories come first, and so win. An inherited layer is dropped. */
export function schemaPath({ GSETTINGS_SCHEMA_DIR = '' }: NodeJS.ProcessEnv, layer: string | null): string {
  const own = GSETTINGS_SCHEMA_DIR.split(':').filter((path) => !basename(path).startsWith(layerPrefix));
  return [...own, layer].filter(Boolean).join(':');
}

/** What gives a command the desktop's look. No command fails, or waits long, for the sake of that. */
export async function lookVariables(
  { display, config }: Place<Display>,
  environment: NodeJS.ProcessEnv,
): Promise<Variables> {
  let variables: Variables = { set: {}, unset: [] };
  try {
    const look = display && (await within(patienceMilliseconds, readLook(display, config, environment)));
    if (!look) return variables;
    variables = plainVariables(look, environment);
    const layer = await schemaLayer(look.settings, config.runtimeDirectory, environment);
    if (layer)
      return {
        ...variables,
        set: { ...variables.set, GSETTINGS_SCHEMA_DIR: schemaPath(environment, layer) },
      };
  } catch (error) {
    new Log('supervisor').debug?.(`a command does not get the desktop's look: ${messageOf(error)}`);
  }
  return variables;
}
