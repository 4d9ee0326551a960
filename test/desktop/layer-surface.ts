import { attach, type Desktop, type WaylandClient } from '#test/harness/index';

export const [top, bottom, left, right] = [1, 2, 4, 8];
export const layers = { background: 0, bottom: 1, top: 2, overlay: 3 };
let count = 0;

/** A layer surface that paints itself at each configure. */
export function createLayer(
  client: WaylandClient,
  {
    layer = layers.top,
    size = [0, 0],
    anchor = 0,
    zone = 0,
    margin = [0, 0, 0, 0],
    keyboard = 0,
    paint = 0xff2060c0,
    output = null,
  } = {},
) {
  const title = `layer-${++count}`;
  const surface = client.global('wl_compositor').create_surface();
  const role = client.global('zwlr_layer_shell_v1').get_layer_surface(surface, output, layer, title);
  role.set_size(...size);
  role.set_anchor(anchor);
  role.set_exclusive_zone(zone);
  role.set_margin(...margin);
  role.set_keyboard_interactivity(keyboard);
  role.on('configure', ({ serial, width, height }) => {
    role.ack_configure(serial);
    attach(surface, { width, height, paint });
    surface.commit();
  });
  surface.commit();
  return { client, surface, role, title };
}

export async function openLayer(desktop: Desktop, client: WaylandClient, options = {}) {
  const layer = createLayer(client, options);
  return { ...layer, id: await desktop.x.waitForWindow({ title: layer.title }) };
}
