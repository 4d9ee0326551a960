import { createBuffer, until, type Desktop, type WaylandClient } from '#test/harness/index';

// The requests of Waydroid's hardware composer, as far as its source tells them.

const whole = 0x7fffffff;
/** Its input region reaches this far beyond each layer, for Android's own resizing. */
const outset = 15;
const versions = {
  wl_compositor: 5,
  wl_subcompositor: 1,
  wl_shm: 1,
  wl_output: 3,
  wl_seat: 5,
  xdg_wm_base: 1,
  zwp_linux_dmabuf_v1: 3,
  wp_viewporter: 1,
  wp_presentation: 1,
  wp_fractional_scale_manager_v1: 1,
  zwp_tablet_manager_v2: 1,
  zwp_pointer_constraints_v1: 1,
  zwp_relative_pointer_manager_v1: 1,
  zwp_idle_inhibit_manager_v1: 1,
  wl_data_device_manager: 3,
};

export interface AndroidLayer {
  buffer: any;
  /** x, y, width and height on Android's screen. */
  frame: number[];
  crop?: number[];
  transform?: number;
}

/**
 * Where Android draws. `layers` gives each a subsurface, as multi-window mode does. By default there is one picture: on a
 * desynchronized subsurface, or in versions of 2024 on the toplevel, above a subsurface with the background.
 */
export type Form = 'layers' | 'subsurface' | 'toplevel';

export class Waydroid {
  readonly globals: Record<string, any> = {};

  constructor(readonly client: WaylandClient) {
    for (const [name, version] of Object.entries(versions))
      if (client.globals.some((global) => global.interface === name))
        this.globals[name] = client.bind(name, version);
    const { xdg_wm_base: base } = this.globals;
    base.on('ping', ({ serial }) => base.pong(serial));
  }

  /** Android's whole screen, or in multi-window mode one app. The first configure gives the screen's size. */
  async openWindow(desktop: Desktop, title: string, multiWindow: boolean, form: Form = 'layers') {
    const window = new AndroidWindow(this, title, multiWindow, form);
    await window.xdgSurface.next('configure');
    window.mapBackground();
    if (form === 'toplevel')
      window.send([{ buffer: createBuffer(this.client, { width: 1, height: 1 }), frame: [0, 0, 1, 1] }]);
    window.id = await desktop.x.waitForWindow({ title });
    await until(async () => {
      const { width, height } = await desktop.x.geometry(window.id);
      return width === window.width && height === window.height;
    }, 'the window to have the size of its last configure');
    return window;
  }

  /** A cursor is a surface with a viewport. */
  setCursor(pointer, serial: number, buffer, size: number) {
    const surface = this.globals.wl_compositor.create_surface();
    this.globals.wp_viewporter.get_viewport(surface).set_destination(size, size);
    pointer.set_cursor(serial, surface, 2, 2);
    surface.attach(buffer, 0, 0);
    surface.damage(0, 0, whole, whole);
    surface.commit();
  }
}

class AndroidWindow {
  readonly surface;
  readonly xdgSurface;
  readonly toplevel;
  readonly layers = [];
  id: number;
  width: number;
  height: number;
  private readonly background;
  private readonly viewport;
  private mapped = false;

  constructor(
    private readonly android: Waydroid,
    title: string,
    private readonly multiWindow: boolean,
    private readonly form: Form,
  ) {
    const { wl_compositor, xdg_wm_base, wp_viewporter } = android.globals;
    this.surface = wl_compositor.create_surface();
    this.background = this.surface;
    if (form === 'toplevel') {
      this.background = wl_compositor.create_surface();
      android.globals.wl_subcompositor
        .get_subsurface(this.background, this.surface)
        .place_below(this.surface);
      this.layers.push({ surface: this.surface, viewport: wp_viewporter.get_viewport(this.surface) });
    }
    this.viewport = wp_viewporter.get_viewport(this.background);
    this.xdgSurface = xdg_wm_base.get_xdg_surface(this.surface);
    this.toplevel = this.xdgSurface.get_toplevel();
    this.xdgSurface.on('configure', ({ serial }) => {
      const { width, height } = this.toplevel.last('configure');
      if (width && height) Object.assign(this, { width, height });
      this.xdgSurface.ack_configure(serial);
      if (this.mapped) this.resize();
    });
    this.toplevel.set_maximized();
    this.toplevel.set_title(title);
    this.toplevel.set_app_id(`waydroid.${title}`);
    this.surface.commit();
  }

  /** The window itself is one pixel, stretched. */
  mapBackground() {
    const { background: surface, multiWindow } = this;
    surface.attach(
      createBuffer(this.android.client, { width: 1, height: 1, paint: multiWindow ? 0 : 0xff000000 }),
      0,
      0,
    );
    surface.damage(0, 0, whole, whole);
    if (multiWindow) surface.set_input_region(this.regionOf([]));
    else surface.set_opaque_region(this.regionOf([[0, 0, whole, whole]]));
    this.mapped = true;
    this.resize();
  }

  /** Resolves when it has been presented. Android asks for no frame callbacks, and ignores releases. */
  compose(layers: AndroidLayer[]) {
    return this.send(layers).next('presented');
  }

  send(layers: AndroidLayer[]) {
    const { wl_compositor, wl_subcompositor, wp_viewporter, wp_presentation } = this.android.globals;
    const feedbacks = layers.map(({ buffer, frame: [x, y, width, height], crop, transform = 0 }, index) => {
      if (!this.layers[index]) {
        const surface = wl_compositor.create_surface();
        const subsurface = wl_subcompositor.get_subsurface(surface, this.surface);
        if (this.form === 'subsurface') subsurface.set_desync();
        this.layers.push({ surface, subsurface, viewport: wp_viewporter.get_viewport(surface) });
      }
      const { surface, subsurface, viewport } = this.layers[index];
      viewport.set_source(...(crop ?? [-1, -1, -1, -1]));
      viewport.set_destination(width, height);
      subsurface?.set_position(x, y);
      surface.attach(buffer, 0, 0);
      surface.damage_buffer(0, 0, whole, whole);
      surface.set_buffer_transform(transform);
      const feedback = wp_presentation.feedback(surface);
      surface.commit();
      return feedback;
    });
    for (const { surface } of this.layers.slice(layers.length)) {
      surface.attach(null, 0, 0);
      surface.commit();
    }
    const grown = layers.map(({ frame: [x, y, width, height] }) => [
      x - outset,
      y - outset,
      width + 2 * outset,
      height + 2 * outset,
    ]);
    if (this.multiWindow) this.surface.set_input_region(this.regionOf(grown));
    if (this.form !== 'toplevel') this.surface.commit();
    return feedbacks[0];
  }

  private resize() {
    this.viewport.set_destination(this.width, this.height);
    this.xdgSurface.set_window_geometry(0, 0, this.width, this.height);
    if (this.background !== this.surface) this.background.commit();
    this.surface.commit();
  }

  private regionOf(boxes: number[][]) {
    const region = this.android.globals.wl_compositor.create_region();
    for (const box of boxes) region.add(...box);
    return region;
  }
}

/** Red, green, blue and white, from the top left in reading order. */
export const quarters = [0xff0000, 0x00ff00, 0x0000ff, 0xffffff];
export const quarterAt = (size: number) => (x: number, y: number) =>
  0xff000000 + quarters[Number(y >= size / 2) * 2 + Number(x >= size / 2)];

/** By `wl_output.transform`: which of the buffer's `quarters` each quarter of the surface shows. */
const turnedQuarters = ['0123', '2031', '3210', '1302', '1032', '0213', '2301', '3120'];

/** Shows a 64 by 64 buffer of `quarters` in each transform, with a fractional crop, and reads the screen. */
export async function expectEveryTransform(desktop: Desktop, window: AndroidWindow, buffer) {
  const frames = turnedQuarters.map((_, transform) => [20 + transform * 50, 40, 40, 40]);
  await window.compose(
    frames.map((frame, transform) => ({ buffer, frame, transform, crop: [0.5, 1.25, 62.75, 61.5] })),
  );
  const corner = await desktop.x.geometry(window.id);
  await until(async () => {
    const { pixel } = await desktop.x.image(desktop.x.root, {
      x: corner.x,
      y: corner.y,
      width: 420,
      height: 80,
    });
    const seen = frames.map(([x, y]) =>
      [0, 1, 2, 3]
        .map((at) => quarters.indexOf(pixel(x + 10 + (at % 2) * 20, y + 10 + (at >> 1) * 20)))
        .join(''),
    );
    expect(seen).toEqual(turnedQuarters);
    return true;
  }, 'each transform to show');
}

export async function cursorOf({ x }: Desktop) {
  const { width, height, cursorImage } = await x.callOn(await x.extension('fixes'), 'GetCursorImage');
  return { size: [width, height], corner: cursorImage.readUInt32LE(0) };
}
