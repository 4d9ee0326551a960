import { attach, commitFrame, openTestSurface, useDesktop } from '#test/harness/index';
import { bars, barsIn, barsOf, createYuvBuffer, represent } from './support';

const desktop = useDesktop({ daemon: { env: { RENDERER: 'egl' } } });
const openSquare = async () => openTestSurface(await desktop.connect(), { width: 16, height: 16, paint: 0 });

test('BT.601, BT.709 and BT.2020 are offered in both ranges, and each shows its colours', async () => {
  const { client, surface, id } = await openSquare();
  const manager = client.global('wp_color_representation_manager_v1');
  await manager.next('done');
  expect(manager.all('supported_alpha_mode')).toEqual([{ alpha_mode: 0 }]);
  for (const coefficients of ['bt601', 'bt709', 'bt2020'] as const) {
    for (const range of ['limited', 'full'] as const) {
      const representation = represent(surface, coefficients, range);
      const { enums } = representation;
      expect(manager.all('supported_coefficients_and_ranges')).toContainEqual({
        coefficients: enums.coefficients[coefficients],
        range: enums.range[range],
      });
      attach(surface, createYuvBuffer(client, 'nv12', barsOf(coefficients, range)));
      await commitFrame(surface);
      expect([coefficients, range, await barsIn(desktop, id)]).toEqual([coefficients, range, [0, 1, 2, 3]]);
      representation.destroy();
    }
  }
  attach(surface, createYuvBuffer(client, 'nv12'));
  await commitFrame(surface);
  expect(await barsIn(desktop, id)).toEqual([0, 1, 2, 3]);
});

test('a single-pixel buffer may follow a video, as when mpv goes idle', async () => {
  const { client, surface } = await openSquare();
  represent(surface, 'bt709', 'limited');
  attach(surface, client.global('wp_single_pixel_buffer_manager_v1').create_u32_rgba_buffer(0, 0, 0, 0));
  surface.commit();
  await client.roundtrip();
  expect(client.display.all('error')).toEqual([]);
});

test('a pixel that a chroma sample lies on has exactly its colour', async () => {
  const { client, surface, id } = await openSquare();
  const representation = represent(surface);
  const tinted = { ...bars[0], y: 128, v: 200 };
  const grey = { ...tinted, v: 128 };
  attach(surface, createYuvBuffer(client, 'nv12', [grey, grey, grey, tinted]));
  const exact = [];
  for (const name of ['type_2', 'type_4', 'type_1']) {
    representation.set_chroma_location(representation.enums.chroma_location[name]);
    await commitFrame(surface);
    const { pixel } = await desktop.x.image(id);
    exact.push([pixel(8, 8) === pixel(14, 14), pixel(8, 9) === pixel(14, 14)]);
  }
  expect(exact).toEqual([
    [true, true],
    [false, true],
    [false, false],
  ]);
});

test.each([
  ['alpha_mode', (representation) => representation.set_alpha_mode(2)],
  ['coefficients', (representation) => representation.set_coefficients_and_range(8, 1)],
  ['chroma_location', (representation) => representation.set_chroma_location(7)],
  [
    'pixel_format',
    (representation, surface) => [representation.set_coefficients_and_range(2, 2), surface.commit()],
  ],
  ['pixel_format', (representation, surface) => [representation.set_chroma_location(1), surface.commit()]],
  ['inert', (representation, surface) => [surface.destroy(), representation.set_alpha_mode(0)]],
  ['surface_exists', (_, surface) => represent(surface)],
])('the error %s (%#)', async (name, provoke) => {
  const client = await desktop.connect();
  const surface = client.global('wl_compositor').create_surface();
  attach(surface, { width: 4, height: 4 });
  const representation = represent(surface);
  provoke(representation, surface);
  const blamed =
    name in representation.enums.error ? representation : client.global('wp_color_representation_manager_v1');
  expect(await client.protocolError()).toMatchObject({
    interface: blamed.interfaceName,
    code: blamed.enums.error[name],
  });
});
