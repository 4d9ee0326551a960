import { untilEqual, type Desktop } from '#test/harness/index';
import { swapRenderer } from '../support';
import { openSurface, tranchesOf } from './dmabuf';
import { createDmabuf } from './drm';

export function testSwap(desktop: Desktop) {
  test('a dma-buf on show outlives its renderer, and feedback tells of the new formats', async () => {
    const { client, show, pixel } = await openSurface(desktop);
    const feedback = client.global('zwp_linux_dmabuf_v1').get_default_feedback();
    const offersYuv = async () =>
      (await tranchesOf(feedback)).some(({ pairs }) => String(pairs).includes('NV12'));
    expect(await offersYuv()).toBe(true);
    const buffer = await show(createDmabuf(client, 0xff000001));
    for (const [round, name] of ['picture', 'egl'].entries()) {
      buffer.paint(0xff000002 + round);
      await swapRenderer(desktop, name);
      await untilEqual(pixel, 0xff000002 + round);
      expect(await offersYuv()).toBe(name === 'egl');
    }
    expect(buffer.all('release')).toEqual([]);
  });
}
