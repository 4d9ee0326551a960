import { attach, commitFrame, type BufferOptions, type Paint } from './shm-buffer';
import type { WaylandClient } from './wayland-client';
import { words } from './wire';
import type { XProbe } from './x-probe';

export interface ToplevelOptions {
  /** The size that it takes when the compositor leaves the choice. Default 200 by 150. */
  width?: number;
  height?: number;
  /** ARGB. Default opaque blue. */
  paint?: Paint;
  title?: string;
  appId?: string;
  /** Runs before the initial commit. */
  prepare?: (window: Toplevel) => void;
}

let windowCount = 0;

/**
 * An xdg toplevel that acknowledges each configure and draws at its size. It draws over a buffer that the test has
 * attached only when its size changes, because the configure for the focus can come at any moment.
 */
export class Toplevel {
  readonly surface;
  readonly xdgSurface;
  readonly toplevel;
  readonly title: string;
  /** Its X window, once `shown` has found it. */
  id: number;
  width: number;
  height: number;
  paint: Paint;
  buffer;
  /** Turn this off to answer configures by hand. */
  followsConfigures = true;

  constructor(
    readonly client: WaylandClient,
    options: ToplevelOptions = {},
  ) {
    const { width = 200, height = 150, paint = 0xff2060c0, title = `window ${++windowCount}` } = options;
    Object.assign(this, { width, height, paint, title });
    this.surface = client.global('wl_compositor').create_surface();
    this.xdgSurface = client.global('xdg_wm_base').get_xdg_surface(this.surface);
    this.toplevel = this.xdgSurface.get_toplevel();
    this.toplevel.set_title(title);
    if (options.appId) this.toplevel.set_app_id(options.appId);
    const send = this.surface.attach;
    let attached = null;
    this.surface.attach = (buffer, x, y) => send((attached = buffer), x, y);
    this.xdgSurface.on('configure', ({ serial }) => {
      if (!this.followsConfigures) return;
      const configure = this.toplevel.last('configure');
      const size = { width: configure?.width || this.width, height: configure?.height || this.height };
      const resizes = size.width !== this.width || size.height !== this.height;
      Object.assign(this, size);
      this.xdgSurface.ack_configure(serial);
      if (resizes || !attached || attached === this.buffer) this.draw();
    });
    options.prepare?.(this);
    this.surface.commit();
  }

  /** The states of the last configure, by name. */
  get states() {
    const values = words(this.toplevel.last('configure').states);
    const { state } = this.toplevel.enums;
    return Object.keys(state).filter((name) => values.includes(state[name]));
  }

  draw(paint = this.paint) {
    this.paint = paint;
    this.buffer = attach(this.surface, { width: this.width, height: this.height, paint });
    this.surface.commit();
  }

  /** Resolves once its X window is viewable, and managed if a window manager runs. */
  async shown(x: XProbe) {
    const find = async () => {
      const id = (await x.findWindows({ title: this.title })).at(-1);
      return id && (await x.isShown(id)) && id;
    };
    this.id = await this.client.until(find, `the window "${this.title}" to be shown`);
    return this;
  }

  destroy() {
    this.toplevel.destroy();
    this.xdgSurface.destroy();
    this.surface.destroy();
  }
}

/** A surface with the test role, mapped and drawn. `id` is its X window, which holds ARGB. */
export async function openTestSurface(client: WaylandClient, options: BufferOptions) {
  const surface = client.global('wl_compositor').create_surface();
  const testSurface = client.global('test_manager').get_test_surface(surface);
  const buffer = attach(surface, options);
  await commitFrame(surface);
  const { xid } = await testSurface.next('mapped');
  return { client, surface, testSurface, buffer, id: xid };
}
