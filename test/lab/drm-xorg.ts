import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryDirectory } from '#test/harness/program';
import { startXServer, type XServerOptions } from './x-server';

export interface DrmServerOptions extends XServerOptions {
  /** `virtio`, the default, has two outputs and timelines. `vkms` has vertical blanks and page flips. */
  gpu?: keyof typeof cards;
  /** Whether the server imports explicit modifiers, which no distribution sets it up to do. */
  modifiers?: boolean;
}

export const cards = { virtio: '/dev/dri/card0', vkms: '/dev/dri/card1' };

const configurationOf = ({ gpu = 'virtio', modifiers }: DrmServerOptions) => `
Section "ServerFlags"
  Option "AutoAddDevices" "false"
  Option "AutoAddGPU" "false"
  ${modifiers ? 'Option "Debug" "dmabuf_capable"' : ''}
EndSection
Section "Device"
  Identifier "card"
  Driver "modesetting"
  Option "kmsdev" "${cards[gpu]}"
  Option "AccelMethod" "glamor"
EndSection
`;

/** Xorg with glamor and DRI3 on an emulated GPU of `drm-vm`. virtio's outputs are Virtual-1 and Virtual-2. */
export function startDrmXorg(options: DrmServerOptions = {}) {
  if (!process.env.IN_DRM_VM) throw new Error('this server would take over a real screen; run it in drm-vm');
  const directory = temporaryDirectory();
  const path = (name) => join(directory, name);
  writeFileSync(path('card.conf'), configurationOf(options));
  writeFileSync(path('empty'), '');
  const command = [
    '/usr/lib/xorg/Xorg',
    '-config',
    path('empty'),
    '-configdir',
    directory,
    '-logfile',
    path('log'),
  ];
  // glamor refuses a renderer whose name contains "llvmpipe".
  return startXServer([...command, '-s', '0'], options, { force_gl_renderer: 'software' });
}
