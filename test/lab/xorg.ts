import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onCleanUp } from '#test/harness/lifetime';
import { temporaryDirectory } from '#test/harness/program';
import { Keyboard, Mouse, Pen, Touchpad, Touchscreen } from './input-devices';
import { startXServer, type XServer, type XServerOptions } from './x-server';

export interface InputDevices {
  keyboard: Keyboard;
  mouse: Mouse;
  pen: Pen;
  touch: Touchscreen;
  touchpad: Touchpad;
}

const deviceTypes = {
  keyboard: { Device: Keyboard, type: 'Keyboard', option: '"CoreKeyboard"' },
  mouse: { Device: Mouse, type: 'Pointer', option: '"CorePointer"' },
  pen: { Device: Pen, type: 'PointerAbsoluteProximity', option: '"PointerHasPressure" "true"' },
  touch: { Device: Touchscreen, type: 'Touch' },
  touchpad: { Device: Touchpad, type: 'PointerGesture' },
};

function configuration(directory: string, { width, height, depth }) {
  const section = (name, ...lines) => [`Section "${name}"`, ...lines, 'EndSection', ''].join('\n');
  const mode = `"${width}x${height}"`;
  const [lineLength, lineCount] = [width + 160, height + 40];
  const clockMHz = (lineLength * lineCount * 60) / 1e6;
  const timings = [width, width + 48, width + 80, lineLength, height, height + 3, height + 9, lineCount];
  return [
    section('ServerFlags', 'Option "AutoAddDevices" "false"', 'Option "AutoAddGPU" "false"'),
    section('Device', 'Identifier "card"', 'Driver "dummy"', 'VideoRam 256000'),
    section(
      'Monitor',
      'Identifier "DUMMY0"',
      'HorizSync 5-1000',
      'VertRefresh 5-200',
      `Modeline ${mode} ${clockMHz} ${timings.join(' ')}`,
      `Option "PreferredMode" ${mode}`,
    ),
    section('Screen', 'Identifier "screen"', 'Device "card"', 'Monitor "DUMMY0"', `DefaultDepth ${depth}`),
    ...Object.entries(deviceTypes).map(([name, { type, option }]) =>
      section(
        'InputDevice',
        `Identifier "${name}"`,
        'Driver "inputtest"',
        `Option "DeviceType" "${type}"`,
        `Option "SocketPath" "${join(directory, name)}"`,
        option ? `Option ${option}` : '',
      ),
    ),
    section(
      'ServerLayout',
      'Identifier "layout"',
      'Screen "screen"',
      ...Object.keys(deviceTypes).map((name) => `InputDevice "${name}"`),
    ),
  ].join('');
}

/** Xorg with the dummy video driver, whose RandR outputs are DUMMY0 to DUMMY15, and scripted input devices. */
export async function startXorg(options: XServerOptions = {}): Promise<XServer> {
  const { width = 1280, height = 800, depth = 24 } = options;
  const directory = temporaryDirectory();
  const path = (name) => join(directory, name);
  mkdirSync(path('conf.d'));
  writeFileSync(path('conf.d/empty.conf'), '');
  writeFileSync(path('xorg.conf'), configuration(directory, { width, height, depth }));
  // The server spins once a device's socket closes, so these outlive it.
  const devices = {} as InputDevices;
  onCleanUp(() => Object.values(devices).forEach((device) => device.close()));
  const server = await startXServer(
    [
      ...['/usr/lib/xorg/Xorg', '-config', path('xorg.conf'), '-configdir', path('conf.d')],
      ...['-logfile', path('Xorg.log'), '-novtswitch', '-sharevts'],
    ],
    options,
  );
  for (const [name, { Device }] of Object.entries(deviceTypes)) {
    devices[name] = new Device(path(name), { width, height });
    await devices[name].greet();
  }
  return { ...server, devices };
}
