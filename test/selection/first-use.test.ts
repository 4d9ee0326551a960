import { until, untilEqual, useDesktop } from '#test/harness/index';

const desktop = useDesktop({ daemon: false });

test('the selection actor starts for the first program that pastes', async () => {
  desktop.runX(['xclip', '-quiet', '-selection', 'clipboard'], { input: 'copied' });
  await until(() => desktop.x.selectionOwner('CLIPBOARD'));
  const daemon = await desktop.startDaemon({ cold: true });
  expect(await daemon.census()).not.toHaveProperty(['selection.clients']);
  expect(String(await desktop.runWayland(['wl-paste', '--no-newline']).output())).toBe('copied');
});

test('a window offers to take drops only once they can be answered', async () => {
  await desktop.startDaemon({ cold: true });
  const client = await desktop.connect();
  const window = await desktop.openToplevel(client);
  expect(await desktop.x.property(window.id, 'XdndAware')).toBeNull();
  client.global('wl_data_device_manager');
  await untilEqual(() => desktop.x.numbers(window.id, 'XdndAware'), [5]);
});

test('a first program that comes while there is no display can paste once there is one', async () => {
  const daemon = await desktop.startDaemon({ cold: true, args: ['-persist'] });
  await daemon.detach();
  const client = await desktop.connect();
  const device = client.global('wl_data_device_manager').get_data_device(client.global('wl_seat'));
  await client.roundtrip();
  await daemon.attach(desktop.display);
  desktop.runX(['xclip', '-quiet', '-selection', 'clipboard'], { input: 'later' });
  await desktop.openToplevel(client);
  await until(() => device.last('selection')?.id);
});
