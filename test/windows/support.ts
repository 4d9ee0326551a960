import { attach, until, untilEqual, wire, type Desktop, type Toplevel } from '#test/harness/index';

const [bottomLeft, bottomRight] = [6, 8];
export const adjust = { slideX: 1, slideY: 2, flipX: 4, flipY: 8, resizeX: 16, resizeY: 32 };
export const body = 0x2060c0;

export function positionerFor(
  client,
  { at = [10, 10, 20, 20], size = [80, 60], adjustments = 0, reactive = false } = {},
) {
  const positioner = client.global('xdg_wm_base').create_positioner();
  positioner.set_size(...size);
  positioner.set_anchor_rect(...at);
  positioner.set_anchor(bottomLeft);
  positioner.set_gravity(bottomRight);
  if (adjustments !== null) positioner.set_constraint_adjustment(adjustments);
  if (reactive) positioner.set_reactive();
  return positioner;
}

/** A popup below its anchor that follows its configures. `grab` is the serial of a press. */
export function createPopup(parent, { grab = 0, paint = 0xffeeee00, ...rules } = {}) {
  const { client } = parent;
  const surface = client.global('wl_compositor').create_surface();
  const xdgSurface = client.global('xdg_wm_base').get_xdg_surface(surface);
  const popup = xdgSurface.get_popup(parent.xdgSurface, positionerFor(client, rules));
  if (grab) popup.grab(client.global('wl_seat'), grab);
  xdgSurface.on('configure', ({ serial }) => {
    if (popup.destroyed) return;
    const { width, height } = popup.last('configure');
    xdgSurface.ack_configure(serial);
    attach(surface, { width, height, paint });
    surface.commit();
  });
  surface.commit();
  return {
    client,
    surface,
    xdgSurface,
    popup,
    destroy: () => [popup, xdgSurface, surface].forEach((object) => object.destroy()),
  };
}

/** The visible unmanaged windows that belong to this one. */
export async function transientsOf({ x }: Desktop, parent: number) {
  const belongs = async (id) =>
    (await x.isViewable(id)) && (await x.numbers(id, 'WM_TRANSIENT_FOR'))?.[0] === parent;
  const windows = await x.children();
  const matches = await Promise.all(windows.map((id) => belongs(id).catch(() => false)));
  return windows.filter((_, index) => matches[index]);
}

export async function openPopup(desktop: Desktop, parent, options = {}) {
  const popup = createPopup(parent, options);
  return {
    ...popup,
    id: await parent.client.until(async () => (await transientsOf(desktop, parent.id)).at(-1), 'the popup'),
  };
}

/** Makes a toplevel draw a translucent margin around its geometry while it floats, as GTK does. */
export function withShadow(window: Toplevel, margin = 20) {
  window.draw = () => {
    const { width, height, states } = window;
    const inset = states.includes('maximized') || states.includes('fullscreen') ? 0 : margin;
    const row = Array.from({ length: width + 2 * inset }, (_, x) =>
      x >= inset && x < width + inset ? 0xff000000 + body : 0x30000000,
    );
    window.xdgSurface.set_window_geometry(inset, inset, width, height);
    attach(window.surface, {
      width: row.length,
      height: height + 2 * inset,
      paint: inset ? (x, y) => (y >= inset && y < height + inset ? row[x] : 0x30000000) : row[0],
    });
    window.surface.commit();
  };
}

/** Where the window geometry is on the root window. */
export async function visibleArea({ x: probe }: Desktop, id: number) {
  const [{ x, y, width, height }, extents] = await Promise.all([
    probe.geometry(id),
    probe.numbers(id, '_GTK_FRAME_EXTENTS'),
  ]);
  const [left, right, top, bottom] = extents ?? [0, 0, 0, 0];
  return { x: x + left, y: y + top, width: width - left - right, height: height - top - bottom };
}

/** Waits until client, X window and screen agree on a size, and the window's corners show its body. */
export function untilSettled(desktop: Desktop, window: Toplevel, isRight: (area) => boolean) {
  return until(async () => {
    const area = await visibleArea(desktop, window.id);
    const { x, y, width, height } = area;
    const corners = [
      await desktop.x.pixel(desktop.x.root, x + 12, y + 12),
      await desktop.x.pixel(desktop.x.root, x + width - 1, y + height - 1),
    ];
    if (
      isRight(area) &&
      width === window.width &&
      height === window.height &&
      corners.every((pixel) => pixel === body)
    )
      return area;
    throw new Error(JSON.stringify({ area, client: [window.width, window.height, window.states], corners }));
  }, 'the window to settle');
}

/** Presses the left button in a window, and resolves with the serial. */
export async function pressIn(desktop: Desktop, window, x = 30, y = 30) {
  const pointer = window.client.global('wl_seat').get_pointer();
  await window.client.roundtrip();
  await desktop.input.moveTo(x, y, window.id);
  await desktop.input.press();
  return (await pointer.next('button', ({ state }) => state === 1)).serial;
}

/** An activation token, which names the event with `serial` if that is given. */
export async function requestToken(client, serial?: number) {
  const request = client.global('xdg_activation_v1').get_activation_token();
  if (serial !== undefined) request.set_serial(serial, client.global('wl_seat'));
  request.commit();
  return (await request.next('done')).token;
}

export const untilState = (window: Toplevel, state: string, present = true) =>
  untilEqual(() => window.states.includes(state), present);

/** The keyboard and the state leave a window in either order. */
export async function untilUnfocused(window: Toplevel) {
  const keyboard = window.client.global('wl_seat').get_keyboard();
  await window.client.roundtrip();
  await untilState(window, 'activated', false);
  await until(() => keyboard.all('enter').length === keyboard.all('leave').length);
}

/** Focuses and moves a floating window, and waits until the daemon knows where it is. */
export async function placeAt(desktop: Desktop, window: Toplevel, x: number, y: number) {
  const { client, toplevel } = window;
  await desktop.x.focus(window.id);
  await untilState(window, 'activated');
  await desktop.x.move(window.id, x, y);
  await client.roundtrip();
  // No event tells of a move, but the answer to this request comes from a fresh look at the window.
  const configures = toplevel.all('configure').length;
  toplevel.unset_maximized();
  await client.until(() => toplevel.all('configure').length > configures);
  await client.roundtrip();
}

export function capabilitiesOf({ toplevel }: Toplevel) {
  const values = wire.words(toplevel.last('wm_capabilities').capabilities);
  return Object.entries(toplevel.enums.wm_capabilities).flatMap(([name, value]) =>
    values.includes(value) ? [name] : [],
  );
}

export function addSubsurface(window, [x, y, width, height], paint = 0xffc02020) {
  const surface = window.client.global('wl_compositor').create_surface();
  const subsurface = window.client.global('wl_subcompositor').get_subsurface(surface, window.surface);
  subsurface.set_position(x, y);
  attach(surface, { width, height, paint });
  surface.commit();
  window.surface.commit();
  return { surface, subsurface };
}
