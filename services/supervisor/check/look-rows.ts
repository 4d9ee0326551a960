import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { messageOf } from '#shared/log';
import type { Look, Setting } from '../command/look';
import { schemaPath } from '../command/look-variables';
import { schemaLayer } from '../command/schema-layer';
import type { Row } from './report';

/** What most programs take without `XCURSOR_SIZE`. */
const usualCursorSize = 24;

const shellWord = (word: string): string =>
  /^[\w.]+$/.test(word) ? word : `"${word.replace(/["$`\\]/g, '\\$&')}"`;

/** Null if this version of the schema lacks the key. */
async function valueOf(
  { schema, key }: Setting,
  layer: string | null,
  variables = {},
): Promise<string | null> {
  const env = { ...process.env, ...variables, GSETTINGS_SCHEMA_DIR: schemaPath(process.env, layer) };
  const result = await promisify(execFile)('gsettings', ['get', schema, key], { env }).catch(() => null);
  return result?.stdout.trim() ?? null;
}

async function rowsOf(setting: Setting, layer: string): Promise<Row[]> {
  const { schema, key } = setting;
  const [wanted, ours, portals] = await Promise.all([
    valueOf(setting, layer, { GSETTINGS_BACKEND: 'memory' }),
    valueOf(setting, layer),
    valueOf(setting, null),
  ]);
  if (wanted === null || ours === null) return [[key, 'not carried: gsettings does not know it']];
  if (ours !== wanted)
    return [
      [key, `${wanted} on X, but ${ours} is chosen in GSettings; run: gsettings reset ${schema} ${key}`],
    ];
  if (portals === wanted) return [];
  const command = `gsettings set ${schema} ${key} ${shellWord(setting.value)}`;
  return [[key, `carried, but not to programs that ask the portal; run: ${command}`]];
}

function cursorRows({ cursorSize, scale }: Look): Row[] {
  const size = cursorSize ? Math.round(cursorSize / scale) : usualCursorSize;
  if (scale === 1 || size === usualCursorSize) return [];
  return [['XCURSOR_SIZE', `not set at the scale ${scale}; run: XCURSOR_SIZE=${size} 12to11 PROGRAM`]];
}

async function settingRows({ settings }: Look, directory: string): Promise<Row[]> {
  if (settings.length === 0) return [];
  const layer = await schemaLayer(settings, directory, process.env);
  if (!layer) return [['GSettings', 'not carried: install gsettings-desktop-schemas']];
  return (await Promise.all(settings.map((setting) => rowsOf(setting, layer)))).flat();
}

/** Each way in which a Wayland program's look differs from its X twin's, with the command that mends it. */
export async function lookRows(look: Look): Promise<Row[]> {
  const directory = mkdtempSync(join(tmpdir(), '12to11-check-'));
  const rows = await settingRows(look, directory).catch((error: unknown): Row[] => [
    ['GSettings', `not carried: ${messageOf(error)}; it needs GLib's tools (libglib2.0-bin)`],
  ]);
  rmSync(directory, { recursive: true });
  return [...rows, ...cursorRows(look)];
}
