import type { Size } from '#shared/geometry/rect';
import type { ProbeClient, ProbeObject } from './client';

/** A toplevel that has had its first configure. `size` is null if that leaves it to us. */
export async function openWindow(
  client: ProbeClient,
  title: string,
  fullscreen: boolean,
): Promise<{ surface: ProbeObject; xdgSurface: ProbeObject; size: Size | null }> {
  const base = client.global('xdg_wm_base');
  base.onEvent = (_, [serial]) => base.send('pong', serial);
  const surface = client.global('wl_compositor', 4).send('create_surface');
  const xdgSurface = base.send('get_xdg_surface', surface);
  xdgSurface.onEvent = (_, [serial]) => xdgSurface.send('ack_configure', serial);
  const toplevel = xdgSurface.send('get_toplevel').send('set_title', title);
  if (fullscreen) toplevel.send('set_fullscreen', null);
  surface.send('commit');
  await xdgSurface.event('configure');
  const [, [width, height]] = await toplevel.event('configure');
  return {
    surface,
    xdgSurface,
    size: width && height ? { width: Number(width), height: Number(height) } : null,
  };
}
