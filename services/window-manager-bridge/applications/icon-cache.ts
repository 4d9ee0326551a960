import { statSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { nowMilliseconds } from '#shared/clock';
import { runJob } from '#shared/jobs';
import type convertIcon from './icon.job';
import type { Icon, IconRequest } from './icon.job';

const mostIcons = 32;
const mostIconBytes = 512 << 10;
/** An icon that was missing may have been installed since. */
const missingMilliseconds = 60_000;

/** Most recently used first. */
let kept: { request: IconRequest; icon: Icon; stamp: string }[] = [];

/** It changes when the icon may have. */
function stampOf({ paths, bytes }: Icon): string {
  if (bytes.length === 0) return String(Math.floor(nowMilliseconds() / missingMilliseconds));
  return String(paths.map((path) => statSync(path, { throwIfNoEntry: false })?.ctimeMs));
}

/** The bytes of `_NET_WM_ICON`. Converting takes a thread, and for SVG a renderer, so a program's later windows reuse the first's. */
export async function iconFor(request: IconRequest): Promise<Uint8Array> {
  const isSame = (entry: (typeof kept)[number]): boolean => isDeepStrictEqual(entry.request, request);
  const known = kept.find((entry) => isSame(entry) && entry.stamp === stampOf(entry.icon));
  const icon = known?.icon ?? (await runJob<typeof convertIcon>('icon', request));
  if (icon.bytes.length <= mostIconBytes)
    kept = [
      known ?? { request, icon, stamp: stampOf(icon) },
      ...kept.filter((entry) => !isSame(entry)),
    ].slice(0, mostIcons);
  return icon.bytes;
}
