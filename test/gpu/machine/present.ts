import { attach, commitFrame, untilEqual, type Desktop } from '#test/harness/index';
import { untilState } from '#test/windows/support';
import { createDmabuf } from './drm';

export function testPresent(desktop: Desktop) {
  test('a fullscreen window presents its dma-bufs, and goes back to composing without drawing in them', async () => {
    const client = await desktop.connect();
    const window = await desktop.openToplevel(client);
    const { surface } = window;
    window.toplevel.set_fullscreen(null);
    await untilState(window, 'fullscreen');
    await untilEqual(async () => (await desktop.x.geometry(window.id)).width, 1024);
    window.followsConfigures = false;
    const colourAt = (x) => desktop.x.screenPixel(window.id, x, 5);
    const buffers = [0xff000011, 0xff000022].map((paint) =>
      createDmabuf(client, paint, { width: 1024, height: 768 }),
    );
    for (const [index, buffer] of buffers.entries()) {
      attach(surface, buffer);
      await commitFrame(surface);
      await untilEqual(() => colourAt(5), 0x11 * (index + 1));
    }
    await buffers[0].next('release');

    const child = client.global('wl_compositor').create_surface();
    client.global('wl_subcompositor').get_subsurface(child, surface);
    for (const buffer of [{ width: 10, height: 10, paint: 0xffff0000 }, null]) {
      if (buffer) attach(child, buffer);
      else child.attach(null, 0, 0);
      child.commit();
      await commitFrame(surface);
      await untilEqual(async () => [await colourAt(5), await colourAt(50)], [buffer ? 0xff0000 : 0x22, 0x22]);
    }
    window.destroy();
    await buffers[1].next('release');
  });
}
