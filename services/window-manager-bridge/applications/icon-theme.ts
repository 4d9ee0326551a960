// The Icon Theme Specification's lookup.
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { xdgConfig, xdgDataDirectories } from 'xdg-basedir';
import { readKeyFile } from '#shared/freedesktop/key-file';

const extensions = ['png', 'svg', 'xpm'];
/** Themes need no index for these, which is where programs install their own icons. */
const usualDirectories = [16, 22, 24, 32, 48, 64, 96, 128, 256, 512]
  .map((side) => ({ name: `${side}x${side}/apps`, least: side, most: side }))
  .concat({ name: 'scalable/apps', least: 1, most: 512 });

/** A file, and the sides in pixels that it is meant for. */
export interface IconFile {
  readonly path: string;
  readonly least: number;
  readonly most: number;
}

function baseDirectories(): string[] {
  return [join(homedir(), '.icons'), ...xdgDataDirectories.map((data) => join(data, 'icons'))];
}

/** For desktops without an XSETTINGS manager. GTK's default is Adwaita. */
function configuredTheme(): string {
  const config = xdgConfig ?? '/';
  const gtk = (directory: string): string | undefined =>
    readKeyFile(join(directory, 'settings.ini')).get('Settings')?.get('gtk-icon-theme-name');
  const name =
    gtk(join(config, 'gtk-3.0')) ||
    gtk(join(config, 'gtk-4.0')) ||
    readKeyFile(join(config, 'kdeglobals')).get('Icons')?.get('Theme') ||
    gtk('/etc/gtk-3.0');
  return name?.replace(/^"(.*)"$/, '$1') || 'Adwaita';
}

function listOf(value: string | undefined): string[] {
  return (
    value
      ?.split(',')
      .map((item) => item.trim())
      .filter(Boolean) ?? []
  );
}

function existingFile(stem: string): string | undefined {
  return extensions.map((extension) => `${stem}.${extension}`).find(existsSync);
}

/** Its files in the first theme that has any, depth first through those that it inherits. */
function findInTheme(name: string, theme: string, visited: Set<string>): IconFile[] {
  if (visited.has(theme)) return [];
  visited.add(theme);
  const roots = baseDirectories()
    .map((base) => join(base, theme))
    .filter(existsSync);
  const index = roots.map((root) => readKeyFile(join(root, 'index.theme'))).find((file) => file.size > 0);
  const heading = index?.get('Icon Theme');
  const directories = listOf(heading?.get('Directories')).map((directory) => {
    const keys = index?.get(directory);
    const size = Number(keys?.get('Size')) || 0;
    const scale = Number(keys?.get('Scale')) || 1;
    const side = (key: string): number =>
      scale * ((keys?.get('Type') === 'Scalable' && Number(keys.get(key))) || size);
    return { name: directory, least: side('MinSize'), most: side('MaxSize') };
  });
  const files = (index ? directories : usualDirectories).flatMap(({ name: directory, least, most }) => {
    const path = roots.map((root) => existingFile(join(root, directory, name))).find(Boolean);
    return path ? [{ path, least, most }] : [];
  });
  for (const parent of listOf(heading?.get('Inherits')))
    if (files.length === 0 && parent !== 'hicolor') files.push(...findInTheme(name, parent, visited));
  return files;
}

/** Every size of an icon. `name` may be an absolute path, as in a desktop entry. `theme` is the XSETTING, if any. */
export function findIconFiles(name: string, theme: string | null): IconFile[] {
  const anySize = (path: string | undefined): IconFile[] =>
    path ? [{ path, least: 1, most: Infinity }] : [];
  if (isAbsolute(name)) return anySize([name].find(existsSync));
  if (name.includes('/')) return [];
  // Entries should name no extension, but many do.
  const stem = name.replace(/\.(png|svg|xpm)$/, '');
  const visited = new Set<string>();
  for (const candidate of [theme ?? configuredTheme(), 'hicolor']) {
    const files = findInTheme(stem, candidate, visited);
    if (files.length > 0) return files;
  }
  const unthemed = [...baseDirectories(), ...xdgDataDirectories.map((data) => join(data, 'pixmaps'))];
  return anySize(unthemed.map((directory) => existingFile(join(directory, stem))).find(Boolean));
}

/** The file that suits `side` best, and the larger of two that are equally far off. */
export function closestTo(files: readonly IconFile[], side: number): IconFile {
  const distance = ({ least, most }: IconFile): number =>
    Math.max(0, least - side, side - most + 0.5 * Number(side > most));
  return files.reduce((best, file) => (distance(file) < distance(best) ? file : best));
}
