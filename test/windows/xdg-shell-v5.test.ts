import { attach, until, untilEqual, useDesktop, wire } from '#test/harness/index';
import { pressIn, transientsOf } from './support';

const desktop = useDesktop({ width: 1024, height: 768 });

async function open() {
  const client = await desktop.connect();
  const shell = client.global('xdg_shell');
  shell.use_unstable_version(5);
  const surface = client.global('wl_compositor').create_surface();
  const toplevel = shell.get_xdg_surface(surface);
  toplevel.set_title('version 5');
  toplevel.on('configure', ({ width, height, serial }) => {
    toplevel.ack_configure(serial);
    attach(surface, { width: width || 200, height: height || 150, paint: 0xff336699 });
    surface.commit();
  });
  return { client, shell, surface, toplevel, id: await desktop.x.waitForWindow({ title: 'version 5' }) };
}

test('a window is shown, maximized and closed', async () => {
  const { toplevel, id } = await open();
  await untilEqual(() => desktop.x.screenPixel(id, 199, 149), 0x336699);
  toplevel.set_maximized();
  await untilEqual(() => desktop.x.pixel(desktop.x.root, 1023, 767), 0x336699);
  await untilEqual(() => wire.words(toplevel.last('configure').states), [1, 4]);
  await desktop.x.tellWindowManager(id, '_NET_CLOSE_WINDOW', [0, 2]);
  await toplevel.next('close');
});

test("a popup is at its place in the parent's surface, and a click elsewhere dismisses it", async () => {
  const window = await open();
  const { client, shell } = window;
  const serial = await pressIn(desktop, window);
  const pointer = client.global('wl_seat').get_pointer();
  const surface = client.global('wl_compositor').create_surface();
  const popup = shell.get_xdg_popup(surface, window.surface, client.global('wl_seat'), serial, 40, 50);
  attach(surface, { width: 60, height: 30, paint: 0xff00ff00 });
  surface.commit();
  const id = await until(async () => (await transientsOf(desktop, window.id))[0]);
  const { x, y } = await desktop.x.geometry(window.id);
  await untilEqual(() => desktop.x.geometry(id), { x: x + 40, y: y + 50, width: 60, height: 30 });
  // The X window is there before it is shown and grabs. With the button down, only the grab lets the pointer in.
  await desktop.input.moveTo(5, 5, id);
  await pointer.next('enter', (entered) => entered.surface === surface);
  await desktop.input.release();
  await desktop.input.moveTo(2, 2);
  await desktop.input.click();
  await popup.next('popup_done');
});

test('another unstable version is an error that says so', async () => {
  const client = await desktop.connect();
  client.global('xdg_shell').use_unstable_version(4);
  expect((await client.protocolError()).message).toMatch(/version 4 .* only version 5/);
});

test.each([
  ['a second role', 0, ({ shell, surface }) => shell.get_xdg_surface(surface)],
  ['destroying the shell first', 1, ({ shell }) => shell.destroy()],
  [
    'a popup of a surface that is no window',
    3,
    ({ client, shell }, fresh = () => client.global('wl_compositor').create_surface()) =>
      shell.get_xdg_popup(fresh(), fresh(), client.global('wl_seat'), 0, 0, 0),
  ],
])('%s is error %d', async (_, code, misuse) => {
  const window = await open();
  misuse(window);
  expect(await window.client.protocolError()).toMatchObject({ interface: 'xdg_shell', code });
});
