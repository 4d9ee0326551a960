import { fstatSync, statSync, writeFileSync } from 'node:fs';
import { until, type Desktop } from '#test/harness/index';
import { ioctl } from './drm';

const connectorsOf = (fd: number) => ioctl(fd, 'getResources')[10];

export function testLeases(desktop: Desktop) {
  const xrandr = async (...args) => String(await desktop.runX(['xrandr', ...args]).output());
  /** The emulated monitor is no headset, so X is told that it is. Each probe makes it forget. */
  const markAsHeadset = () =>
    xrandr('--current', '--output', 'Virtual-2', '--off', '--set', 'non-desktop', '1');
  /** No udev runs here, so X notices only when it is asked to probe. */
  const plug = async (state: 'on' | 'off') => {
    writeFileSync('/sys/class/drm/card0-Virtual-2/status', state);
    await xrandr('--query');
  };

  async function openDevice() {
    const client = await desktop.connect();
    const device = client.global('wp_drm_lease_device_v1');
    await device.next('done');
    const nextConnector = async () => {
      const { id } = await device.next('connector');
      await id.next('done');
      return id;
    };
    const ask = (...connectors) => {
      const request = device.create_lease_request();
      for (const connector of connectors) request.request_connector(connector);
      return request.submit();
    };
    return { client, device, nextConnector, ask };
  }

  test('a headset is offered, leased, given back, leased again and unplugged', async () => {
    await plug('on');
    const [first, second] = [await openDevice(), await openDevice()];
    const { fd } = first.device.last('drm_fd');
    expect(fstatSync(fd).rdev).toBe(statSync('/dev/dri/card0').rdev);
    expect(() => ioctl(fd, 'authenticate')).toThrow('Permission denied');
    expect(first.device.all('connector')).toEqual([]);

    await markAsHeadset();
    const [connector, rival] = [await first.nextConnector(), await second.nextConnector()];
    const [, id] = /^Virtual-2[^]*?CONNECTOR_ID: (\d+)/m.exec(await xrandr('--current', '--prop'));
    expect(connector.events.map(({ args }) => args)).toEqual([
      { name: 'Virtual-2' },
      { description: expect.stringContaining('QEMU') },
      { connector_id: Number(id) },
      {},
    ]);

    const lease = first.ask(connector);
    const { leased_fd: leased } = await lease.next('lease_fd');
    expect(connectorsOf(leased)).toBe(1);
    await rival.next('withdrawn');
    const refused = second.ask(rival);
    await refused.next('finished');
    expect(refused.all('lease_fd')).toEqual([]);

    lease.destroy();
    await until(() => connectorsOf(leased) === 0);
    await markAsHeadset();
    const again = second.ask(await second.nextConnector());
    const { leased_fd: leasedAgain } = await again.next('lease_fd');
    await plug('off');
    await again.next('finished');
    expect(connectorsOf(leasedAgain)).toBe(0);

    first.device.forget();
    await plug('on');
    await markAsHeadset();
    const { leased_fd: last } = await first.ask(await first.nextConnector()).next('lease_fd');
    first.client.takeFd(last);
    first.client.close();
    await until(() => connectorsOf(last) === 0);
    second.device.release();
    await second.device.next('released');
    // The first lease opened a connection to X, which stays.
    second.client.close();
    await desktop.daemon.resetBaseline();
  });

  test.each(['empty_lease', 'duplicate_connector'])('the error %s', async (name) => {
    await markAsHeadset();
    const { client, device, nextConnector } = await openDevice();
    const connector = await nextConnector();
    const request = device.create_lease_request();
    if (name === 'empty_lease') request.submit();
    else for (const one of [connector, connector]) request.request_connector(one);
    expect(await client.protocolError()).toMatchObject({
      interface: 'wp_drm_lease_request_v1',
      code: request.enums.error[name],
    });
  });
}
