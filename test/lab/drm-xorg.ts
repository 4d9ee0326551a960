import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryDirectory } from '#test/harness/program';
import { startXServer, type XServerOptions } from './x-server';

const configuration = `
Section "ServerFlags"
  Option "AutoAddDevices" "false"
  Option "AutoAddGPU" "false"
  Option "Debug" "dmabuf_capable"
EndSection
Section "Device"
  Identifier "card"
  Driver "modesetting"
  Option "kmsdev" "/dev/dri/card0"
  Option "AccelMethod" "glamor"
EndSection
`;

/** Xorg with glamor and DRI3 on the emulated GPU of `drm-vm`. Its outputs are Virtual-1 and Virtual-2. */
export function startDrmXorg(options: XServerOptions = {}) {
  if (!process.env.IN_DRM_VM) throw new Error('this server would take over a real screen; run it in drm-vm');
  const directory = temporaryDirectory();
  const path = (name) => join(directory, name);
  writeFileSync(path('card.conf'), configuration);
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
