import { signatures } from '#protocols/table';
import { attach, until, untilEqual, useDesktop, wire } from '#test/harness/index';
import { pressIn, transientsOf } from './support';

const desktop = useDesktop({ width: 1024, height: 768 });

function draw(surface, width = 200, height = 150) {
  attach(surface, { width, height, paint: 0xff336699 });
  surface.commit();
}

test.each([
  ['zxdg_shell_v6', 'xdg_wm_base'],
  ['zxdg_positioner_v6', 'xdg_positioner'],
  ['zxdg_surface_v6', 'xdg_surface'],
  ['zxdg_toplevel_v6', 'xdg_toplevel'],
  ['zxdg_popup_v6', 'xdg_popup'],
])('on the wire, %s is version 1 of %s, so one class can serve both', (...names) => {
  const [old, stable] = names.map((name) => signatures.find((signature) => signature.name === name));
  const shapes = (messages) =>
    messages.filter(({ since }) => since === 1).map(({ name, args }) => [name, args.map(({ type }) => type)]);
  expect([shapes(old.requests), shapes(old.events)]).toEqual([
    shapes(stable.requests),
    shapes(stable.events),
  ]);
  expect(stable.enums.error).toMatchObject(old.enums.error ?? {});
});

test('zxdg_shell_v6 opens a window, maximizes it, and places a popup by its own enums', async () => {
  const client = await desktop.connect();
  const shell = client.global('zxdg_shell_v6');
  const [surface, popupSurface] = [1, 2].map(() => client.global('wl_compositor').create_surface());
  const xdgSurface = shell.get_xdg_surface(surface);
  const toplevel = xdgSurface.get_toplevel();
  toplevel.set_title('old');
  surface.commit();
  xdgSurface.ack_configure((await xdgSurface.next('configure')).serial);
  draw(surface);
  const id = await desktop.x.waitForWindow({ title: 'old' });
  await untilEqual(() => desktop.x.screenPixel(id, 199, 149), 0x336699);

  const positioner = shell.create_positioner();
  const { top, bottom, left, right } = positioner.enums.anchor;
  positioner.set_size(30, 20);
  positioner.set_anchor_rect(50, 50, 10, 10);
  positioner.set_anchor(top | right);
  positioner.set_gravity(bottom | left);
  const popup = shell.get_xdg_surface(popupSurface).get_popup(xdgSurface, positioner);
  popupSurface.commit();
  expect(await popup.next('configure')).toEqual({ x: 30, y: 50, width: 30, height: 20 });

  toplevel.set_maximized();
  expect(await toplevel.next('configure', ({ states }) => wire.words(states).includes(1))).toMatchObject({
    width: 1024,
    height: 768,
  });
});

test('wl_shell opens a window and a menu, goes fullscreen and comes back', async () => {
  const client = await desktop.connect();
  const [surface, menuSurface] = [1, 2].map(() => client.global('wl_compositor').create_surface());
  const shellSurface = client.global('wl_shell').get_shell_surface(surface);
  shellSurface.on('configure', ({ width, height }) => draw(surface, width, height));
  shellSurface.set_title('older');
  shellSurface.set_class('older.desktop');
  shellSurface.set_toplevel();
  draw(surface);
  const id = await desktop.x.waitForWindow({ title: 'older', class: 'older.desktop' });
  const area = await desktop.x.geometry(id);

  const menu = client.global('wl_shell').get_shell_surface(menuSurface);
  menu.set_popup(client.global('wl_seat'), await pressIn(desktop, { client, id }), surface, 15, 25, 0);
  draw(menuSurface, 40, 30);
  await desktop.input.release();
  const menuId = await until(async () => (await transientsOf(desktop, id))[0]);
  await untilEqual(() => desktop.x.geometry(menuId), {
    x: area.x + 15,
    y: area.y + 25,
    width: 40,
    height: 30,
  });
  await desktop.input.moveTo(1, 1);
  await until(() => desktop.input.click().then(() => menu.events.length > 0));
  expect(client.eventNames(menu)).toEqual(['wl_shell_surface.popup_done']);

  shellSurface.set_fullscreen(0, 0, null);
  await untilEqual(() => desktop.x.pixel(desktop.x.root, 1023, 767), 0x336699);
  shellSurface.set_toplevel();
  await untilEqual(() => desktop.x.geometry(id), area);
});
