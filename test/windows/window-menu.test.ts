import { until, untilEqual, useDesktop } from '#test/harness/index';
import { placeAt, transientsOf, untilState } from './support';

// openbox has a window menu, but no request for it.
const desktop = useDesktop({ width: 1024, height: 768 });

async function openMenu() {
  const window = await desktop.openToplevel(await desktop.connect());
  const seat = window.client.global('wl_seat');
  const pointer = seat.get_pointer();
  await placeAt(desktop, window, 300, 300);
  await desktop.input.moveTo(350, 310);
  await desktop.input.press(3);
  window.toplevel.show_window_menu(seat, (await pointer.next('button')).serial, 50, 10);
  const menu = await until(async () => (await transientsOf(desktop, window.id))[0], 'the menu');
  await until(() => desktop.x.pixel(menu, 0, 0), 'the menu to be drawn');
  await desktop.input.release(3);
  return { window, menu };
}

test('it opens at the pointer, stays when the button is let go, and its last item closes the window', async () => {
  const { window, menu } = await openMenu();
  const { x, y, height } = await desktop.x.geometry(menu);
  expect([x, y]).toEqual([351, 311]);
  await desktop.input.moveTo(30, height - 5, menu);
  await desktop.x.screenshot('window-menu');
  await desktop.input.click();
  await window.toplevel.next('close');
  await untilEqual(() => desktop.x.isViewable(menu), false);
});

test('the keyboard chooses too', async () => {
  const { window } = await openMenu();
  for (const key of ['Down', 'Down', 'Return']) await desktop.input.tap(key);
  await untilState(window, 'maximized');
});

test('it keeps a window on top, which a Wayland program has no way to ask', async () => {
  const { window } = await openMenu();
  for (const key of ['Up', 'Up', 'Up', 'Return']) await desktop.input.tap(key);
  await untilEqual(
    async () => (await desktop.x.atoms(window.id, '_NET_WM_STATE')).includes('_NET_WM_STATE_ABOVE'),
    true,
  );
});

test.each([
  ['Escape', () => desktop.input.tap('Escape')],
  ['a click elsewhere', () => desktop.input.moveTo(900, 700).then(() => desktop.input.click())],
  ['the end of its window', (window) => window.destroy()],
])('%s closes it', async (_, dismiss) => {
  const { window, menu } = await openMenu();
  await dismiss(window);
  await untilEqual(() => desktop.x.isViewable(menu), false);
});
