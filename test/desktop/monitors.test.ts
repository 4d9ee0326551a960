import { startDesktop, untilEqual, type Desktop } from '#test/harness/index';
import { bottom, left, openLayer, right, top } from './layer-surface';

const stripes = (x, y) => 0xff000000 + ((x & 0xff) << 16) + ((y & 0xff) << 8);

async function grim(desktop: Desktop, ...args: string[]) {
  const image = await desktop.runWayland(['grim', '-t', 'ppm', ...args, '-']).output();
  const [header, width, height] = /^P6\s(\d+)\s(\d+)\s255\s/.exec(image.toString('latin1'));
  const pixel = (x, y) => image.readUIntBE(header.length + 3 * (y * Number(width) + x), 3);
  return { size: [Number(width), Number(height)], pixel };
}

test('a bar reserves the edge of its own monitor, is captured there and closed with it; a drawer stays off the next monitor', async () => {
  const desktop = await startDesktop({ server: 'xorg' });
  const xrandr = (line) => desktop.runX(['xrandr', ...line.split(' ')]).output();
  const first = await desktop.x.geometry(desktop.x.root);
  await xrandr('--newmode small 36 800 800 800 800 600 600 600 600');
  await xrandr('--addmode DUMMY1 small');
  await xrandr('--output DUMMY1 --mode small --right-of DUMMY0');
  const client = await desktop.connect();
  const second = await client.until(() => client.globals.filter((one) => one.interface === 'wl_output')[1]);
  const options = { size: [0, 30], anchor: bottom | left | right, zone: 30, paint: stripes };
  const bar = await openLayer(desktop, client, { ...options, output: client.bind(second) });
  await untilEqual(() => desktop.x.geometry(bar.id), { x: first.width, y: 570, width: 800, height: 30 });
  // EWMH measures a strut from the edge of the whole screen.
  await untilEqual(
    () => desktop.x.numbers(bar.id, '_NET_WM_STRUT_PARTIAL'),
    [0, 0, 0, first.height - 570, 0, 0, 0, 0, 0, 0, first.width, first.width + 799],
  );
  await untilEqual(() => desktop.x.screenPixel(bar.id, 5, 7), 0x050700);
  const image = await grim(desktop, '-o', 'DUMMY1');
  expect([image.size, image.pixel(5, 577)]).toEqual([[800, 600], 0x050700]);

  const drawer = await openLayer(desktop, client, {
    size: [100, 100],
    anchor: top | left,
    margin: [0, 0, 0, -90],
    paint: 0xffa05020,
    output: client.bind(second),
  });
  const shown = () =>
    Promise.all(
      [-50, 5].map(async (x) => (await desktop.x.pixel(desktop.x.root, first.width + x, 50)) === 0xa05020),
    );
  await untilEqual(shown, [false, true]);
  drawer.role.destroy();

  await xrandr('--output DUMMY1 --off');
  await bar.role.next('closed');
});

test('at scale 2, a bar and its zone are twice as many pixels, and a capture has them all', async () => {
  const desktop = await startDesktop({ width: 800, height: 600, daemon: { env: { GLOBAL_SCALE: '2' } } });
  const options = { size: [0, 30], anchor: top | left | right, zone: 30, margin: [5, 10, 0, 20] };
  const bar = await openLayer(desktop, await desktop.connect(), options);
  expect(bar.role.last('configure')).toMatchObject({ width: 370, height: 30 });
  await untilEqual(() => desktop.x.geometry(bar.id), { x: 40, y: 10, width: 740, height: 60 });
  await untilEqual(async () => (await desktop.x.numbers(desktop.x.root, '_NET_WORKAREA'))[1], 70);
  await untilEqual(() => desktop.x.screenPixel(bar.id, 0, 0), 0x2060c0);
  const image = await grim(desktop, '-g', '10,0 20x10');
  expect([image.size, image.pixel(19, 15), image.pixel(20, 15)]).toEqual([
    [40, 20],
    await desktop.x.pixel(desktop.x.root, 39, 15),
    0x2060c0,
  ]);
});
