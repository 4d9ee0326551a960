import type { Desktop } from '#test/harness/index';
import { openSurface, pairOf, tranchesOf, xTiled } from './dmabuf';
import { createDmabuf, implicit, linear } from './drm';

export function testModifiers(desktop: Desktop) {
  test('additional modifiers are preferred, and X alone imports an explicit one, and ABGR', async () => {
    const { client, show, pixel } = await openSurface(desktop);
    const [preferred, others] = await tranchesOf(client.global('zwp_linux_dmabuf_v1').get_default_feedback());
    expect(preferred.pairs).toEqual(
      expect.arrayContaining([implicit, xTiled].map((one) => pairOf('XR24', one))),
    );
    expect(others.pairs).toContain(pairOf('XR24', linear));
    await show(createDmabuf(client, 0x80402010, { modifier: linear }));
    expect(await pixel()).toBe(0x80402010);
    await show(createDmabuf(client, 0x80302010, { format: 'AB24' }));
    expect(await pixel()).toBe(0x80102030);
  });
}
