import { writeSync } from 'node:fs';
import { memoryFile, until, type Desktop, type WaylandClient } from '#test/harness/index';

/** Only `egl` offers YUV, so this is how a client can tell. */
export async function rendererOf(desktop: Desktop) {
  const client = await desktop.connect();
  const shm = client.global('wl_shm');
  await client.roundtrip();
  client.close();
  return shm.all('format').some(({ format }) => format === shm.enums.format.nv12) ? 'egl' : 'picture';
}

/** As a user does it: changes the resource, and sends `SIGHUP`. */
export async function swapRenderer(desktop: Desktop, name: string) {
  await desktop.runX(['xrdb', '-nocpp'], { input: `12to11.renderer: ${name}\n` }).output();
  desktop.daemon.program.child.kill('SIGHUP');
  await until(async () => (await rendererOf(desktop)) === name, `the renderer to be ${name}`);
}

/** BT.601's colour bars in limited range, and what they are in RGB. */
export const bars = [
  { y: 235, u: 128, v: 128, rgb: [255, 255, 255] },
  { y: 81, u: 90, v: 240, rgb: [255, 0, 0] },
  { y: 145, u: 54, v: 34, rgb: [0, 255, 0] },
  { y: 41, u: 240, v: 110, rgb: [0, 0, 255] },
];

/** The same bars by H.273's equations for other coefficients and ranges. */
export function barsOf(coefficients: 'bt601' | 'bt709' | 'bt2020', range: 'limited' | 'full') {
  const [kr, kb] = { bt601: [0.299, 0.114], bt709: [0.2126, 0.0722], bt2020: [0.2627, 0.0593] }[coefficients];
  const [black, lumaSteps, chromaSteps] = range === 'full' ? [0, 255, 255] : [16, 219, 224];
  return bars.map(({ rgb }) => {
    const [r, g, b] = rgb.map((level) => level / 255);
    const luma = kr * r + (1 - kr - kb) * g + kb * b;
    const chroma = (level, share) =>
      Math.min(255, Math.round(128 + (chromaSteps * 0.5 * (level - luma)) / (1 - share)));
    return { y: Math.round(black + lumaSteps * luma), u: chroma(b, kb), v: chroma(r, kr), rgb };
  });
}

export function represent(surface, coefficients?: string, range?: string) {
  const representation = surface.client.global('wp_color_representation_manager_v1').get_surface(surface);
  const { enums } = representation;
  if (coefficients)
    representation.set_coefficients_and_range(enums.coefficients[coefficients], enums.range[range]);
  return representation;
}

/** The planes of a 16 by 16 picture with one of the `bars` in each quarter. */
export function yuvPlanes(format: string, stride: number, colours = bars) {
  const plane = (step: number, down: number, rowBytes: number, texel: string) => {
    const bytes = Buffer.alloc((rowBytes * 16) / down);
    for (let y = 0; y < 16; y += down) {
      for (let x = 0; x < 16; x += step) {
        const values = [...texel].map((letter) => colours[(y >> 3) * 2 + (x >> 3)][letter] ?? 0);
        bytes.set(values, (y / down) * rowBytes + (x / step) * texel.length);
      }
    }
    return { bytes, stride: rowBytes };
  };
  if (format === 'yuyv') return [plane(2, 1, stride, 'yuyv')];
  if (format === 'p010') return [plane(1, 1, stride, '0y'), plane(2, 2, stride, '0u0v')];
  const chroma = { nv12: ['uv'], nv21: ['vu'], yuv420: ['u', 'v'], yvu420: ['v', 'u'] }[format];
  return [plane(1, 1, stride, 'y'), ...chroma.map((texel) => plane(2, 2, stride / chroma.length, texel))];
}

export function createYuvBuffer(client: WaylandClient, format: string, colours = bars, missingBytes = 0) {
  const bytes = Buffer.concat([Buffer.alloc(12), ...yuvPlanes(format, 40, colours).map((one) => one.bytes)]);
  const fd = memoryFile(bytes.length);
  writeSync(fd, bytes);
  const shm = client.global('wl_shm');
  return shm
    .create_pool(fd, bytes.length - missingBytes)
    .create_buffer(12, 16, 16, 40, shm.enums.format[format]);
}

/** Which of the `bars` each quarter of a window shows, allowing for rounding. -1 is none. */
export async function barsIn(desktop: Desktop, window: number) {
  const { pixel } = await desktop.x.image(window);
  const near = (value: number, rgb: number[]) =>
    rgb.every((level, index) => Math.abs(((value >> (16 - index * 8)) & 255) - level) <= 3);
  return [pixel(1, 1), pixel(14, 1), pixel(1, 14), pixel(14, 14)].map((value) =>
    bars.findIndex(({ rgb }) => near(value, rgb)),
  );
}

/** Gives an output of the dummy driver a new mode. */
export async function setMode(
  desktop: Desktop,
  output: string,
  width: number,
  height: number,
  hertz: number,
  ...rest: string[]
) {
  const name = `${width}x${height}@${hertz}`;
  const timings = [(width * height * hertz) / 1e6, ...Array(4).fill(width), ...Array(4).fill(height)].map(
    String,
  );
  for (const args of [
    ['--newmode', name, ...timings],
    ['--addmode', output, name],
    ['--output', output, '--mode', name, ...rest],
  ])
    await desktop.runX(['xrandr', ...args]).output();
}
