// A copy of GNOME's schemas with other defaults. What the user has chosen still wins, and is saved where it always is.
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Setting } from './look';

export const layerPrefix = '12to11.look-';
const compiledName = 'gschemas.compiled';
const compileMilliseconds = 3000;
const sourceName =
  /^org\.gnome\.desktop\.(enums|(interface|peripherals|wm\.preferences)\.gschema)\.xml$|\.gschema\.override$/;

/** Where GLib would find GNOME's schemas. */
function findSources({ XDG_DATA_HOME, XDG_DATA_DIRS, HOME }: NodeJS.ProcessEnv): string | undefined {
  const home = XDG_DATA_HOME || join(HOME || homedir(), '.local', 'share');
  return [home, ...(XDG_DATA_DIRS || '/usr/local/share:/usr/share').split(':')]
    .map((data) => join(data, 'glib-2.0', 'schemas'))
    .find((path) =>
      ['org.gnome.desktop.interface.gschema.xml', compiledName].every((name) => existsSync(join(path, name))),
    );
}

/** A vendor's default for one desktop outranks any plain one, so ours are said for those desktops too. */
function overrideOf(settings: readonly Setting[], desktops = ''): string {
  const suffixes = [
    '',
    ...desktops.split(':').flatMap((name) => (/^[\w .+-]+$/.test(name) ? `:${name}` : [])),
  ];
  return settings
    .flatMap(({ schema, key, value }) => suffixes.map((suffix) => `[${schema}${suffix}]\n${key}=${value}\n`))
    .join('');
}

/** FNV-1a. Loading `node:crypto` would cost each start more than all the rest of this. */
function hashOf(text: string): string {
  const mix = (hash: bigint, byte: number): bigint =>
    BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return Buffer.from(text).reduce(mix, 0xcbf29ce484222325n).toString(36);
}

async function compile(sources: string, override: string, layer: string): Promise<void> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const { execFile } = require('node:child_process') as typeof import('node:child_process');
  const draft = mkdtempSync(`${layer}.`);
  try {
    for (const name of readdirSync(sources))
      if (sourceName.test(name) && existsSync(join(sources, name)))
        copyFileSync(join(sources, name), join(draft, name));
    // The last in the order of bytes wins.
    writeFileSync(join(draft, '~12to11.gschema.override'), override);
    await promisify(execFile)('glib-compile-schemas', [draft], { timeout: compileMilliseconds });
    mkdirSync(layer, { recursive: true });
    renameSync(join(draft, compiledName), join(layer, compiledName));
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

/** The directory for `GSETTINGS_SCHEMA_DIR`. It is made once for each look, and stays for the programs that have its name. */
export async function schemaLayer(
  settings: readonly Setting[],
  runtimeDirectory: string,
  environment: NodeJS.ProcessEnv,
): Promise<string | null> {
  const sources = settings.length > 0 && findSources(environment);
  if (!sources) return null;
  const override = overrideOf(settings, environment.XDG_CURRENT_DESKTOP);
  const version = `${sources} ${statSync(join(sources, compiledName)).ctimeMs}`;
  const layer = join(runtimeDirectory, layerPrefix + hashOf(version + override));
  if (!existsSync(join(layer, compiledName))) await compile(sources, override, layer);
  return layer;
}
