import type { RendererChoice, RendererName } from '#shared/config';
import { parseDisplayName } from '#shared/x/display-name';
import { parseModifier } from './drm-modifiers';
import type { ResourceDatabase } from './resource-database';
import { UserError } from '../terminal';

const renderers: Readonly<Record<RendererName, string>> = {
  picture: 'the X server draws, with RENDER; by default, the GPU converts what X cannot read',
  egl: 'OpenGL ES 2 draws; adds YUV in shared memory',
};
const names = Object.keys(renderers) as RendererName[];
const byDefault = { name: 'picture', chosenBy: 'default' } as const;

export const rendererList = Object.entries(renderers)
  .map(([name, description]) => `${name.padEnd(9)}${description}`)
  .join('\n');

export function asksForRendererList({ RENDERER: text }: NodeJS.ProcessEnv): boolean {
  return text?.trim().toLowerCase() === 'help';
}

/** A bad variable is an error. A bad resource is reported and left out. */
export function chooseRenderer(
  { RENDERER: variable, RENDER_VISUAL: visual, DISPLAY: display = ':0' }: NodeJS.ProcessEnv,
  database: Pick<ResourceDatabase, 'get'>,
  warn: (message: string) => void,
): RendererChoice {
  const modifiersResource = `additionalModifiersOfScreen${parseDisplayName(display).screen}` as const;
  const words = database.get(modifiersResource)?.split(/[\s,]+/) ?? [];
  return {
    ...nameOf(variable?.trim(), database.get('renderer'), warn),
    visual: visualOf(visual?.trim()),
    additionalModifiers: words.filter(Boolean).flatMap((word) => {
      const modifier = parseModifier(word);
      const allowed = 'names from drm_fourcc.h, such as DRM_FORMAT_MOD_LINEAR, and numbers such as 0x1f';
      if (modifier === null)
        warn(`the resource ${modifiersResource} has "${word}", but allows only ${allowed}`);
      return modifier ?? [];
    }),
  };
}

function nameOf(
  variable: string | undefined,
  resource: string | null,
  warn: (message: string) => void,
): Pick<RendererChoice, 'name' | 'chosenBy'> {
  const text = variable || resource;
  if (!text) return byDefault;
  const name = names.find((known) => known === text.toLowerCase());
  if (name) return { name, chosenBy: variable ? 'variable' : 'resource' };
  if (variable) throw new UserError(`RENDERER is "${text}", but must be ${names.join(' or ')}`);
  warn(`the resource renderer has "${text}", but allows only ${names.join(', ')}`);
  return byDefault;
}

function visualOf(text: string | undefined): number | null {
  if (!text) return null;
  if (/^(0x[\da-f]{1,8}|\d{1,9})$/i.test(text)) return Number(text);
  throw new UserError(`RENDER_VISUAL is "${text}", but must be a visual's id as xdpyinfo lists it`);
}
