import { closeSync, openSync, readFileSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { onCleanUp, startDesktop, temporaryDirectory, untilEqual, useDesktop } from '#test/harness/index';

const global = 'wp_color_manager_v1';

/** Only its header is ever looked at. */
function profileOf(fill: number, size = 200) {
  const profile = Buffer.alloc(size, fill);
  profile.writeUInt32BE(size);
  profile.write('acsp', 36);
  return profile;
}

const [wide, narrow] = [profileOf(1, 100_000), profileOf(2)];
const publish = ({ x }, profile, name = '_ICC_PROFILE') => x.setProperty(x.root, name, 'CARDINAL', profile);
const isOffered = (client) => client.globals.some((one) => one.interface === global);

async function managerOf(client) {
  await client.until(() => isOffered(client));
  return client.global(global);
}

async function profileIn(description) {
  const { icc, icc_size } = await description.get_information().next('icc_file');
  expect(() => writeSync(icc, 'x', 0)).toThrow(/EPERM/);
  const profile = readFileSync(icc);
  expect(profile).toHaveLength(icc_size);
  return profile;
}

function fileOf(bytes, flags = 'r') {
  const path = join(temporaryDirectory(), 'profile.icc');
  writeFileSync(path, bytes);
  const fd = openSync(path, flags);
  onCleanUp(() => closeSync(fd));
  return fd;
}

function describedBy(manager, profile) {
  const creator = manager.create_icc_creator();
  creator.set_icc_file(fileOf(Buffer.concat([Buffer.alloc(7), profile])), 7, profile.length);
  return creator.create();
}

test("the global comes with the first profile, and follows each monitor's", async () => {
  const desktop = await startDesktop({ server: 'xorg', windowManager: 'none' });
  const xrandr = (line) => desktop.runX(['xrandr', ...line.split(' ')]).output();
  const client = await desktop.connect();
  desktop.daemon.expectComplaint(/_ICC_PROFILE is ignored/);
  await publish(desktop, wide.subarray(0, 150));
  await untilEqual(() => desktop.daemon.stderr.includes('it has only 150 of its 100000 bytes'), true);
  await client.roundtrip();
  expect(isOffered(client)).toBe(false);

  await publish(desktop, wide);
  const manager = await managerOf(client);
  const window = await desktop.openToplevel(client);
  const feedback = manager.get_surface_feedback(window.surface);
  const first = await feedback.next('preferred_changed');
  expect(await feedback.get_preferred().next('ready')).toEqual(first);
  expect((await profileIn(feedback.get_preferred())).equals(wide)).toBe(true);

  await xrandr('--newmode small 36 800 800 800 800 600 600 600 600');
  await xrandr('--addmode DUMMY1 small');
  await xrandr('--output DUMMY1 --mode small --right-of DUMMY0');
  const output = client.bind(
    await client.until(() => client.globals.filter((one) => one.interface === 'wl_output')[1]),
  );
  const colors = manager.get_output(output);
  const before = colors.get_image_description();
  const srgb = await profileIn(before);
  expect([srgb.readUInt32BE(0), srgb.includes('sRGB')]).toEqual([srgb.length, true]);

  await desktop.x.move(window.id, output.last('geometry').x + 10, 10);
  expect(await feedback.next('preferred_changed')).toEqual(before.last('ready'));

  const randr = await desktop.x.extension('randr');
  const { outputs } = await desktop.x.callOn(randr, 'GetScreenResources', desktop.x.root);
  // ChangeOutputProperty, which xrandr can't do for a new property of bytes.
  const script = `import ctypes as c, sys
X, R, U = c.CDLL('libX11.so.6'), c.CDLL('libXrandr.so.2'), c.c_ulong
X.XOpenDisplay.restype = c.c_void_p
d, data = c.c_void_p(X.XOpenDisplay(None)), bytes.fromhex(sys.argv[2])
R.XRRChangeOutputProperty(d, U(int(sys.argv[1])), U(X.XInternAtom(d, b'_ICC_PROFILE', 0)), U(6), 8, 0, data, len(data))
X.XSync(d, 0)`;
  await desktop.runX(['python3', '-c', script, String(outputs[1]), narrow.toString('hex')]).output();
  await colors.next('image_description_changed');
  await feedback.next('preferred_changed');
  expect(await profileIn(colors.get_image_description())).toEqual(narrow);
  expect(client.eventNames(colors, output).slice(-2)).toEqual([
    'wp_color_management_output_v1.image_description_changed',
    'wl_output.done',
  ]);
  expect(await profileIn(before)).toEqual(srgb);

  await publish(desktop, wide, '_ICC_PROFILE_1');
  expect(await feedback.next('preferred_changed')).toEqual(first);

  await xrandr('--output DUMMY1 --off');
  await window.surface.next('leave', (event) => event.output === output);
  const gone = colors.get_image_description();
  expect(await gone.next('failed')).toMatchObject({ cause: 3 });

  await desktop.x.call('DeleteProperty', desktop.x.root, await desktop.x.atom('_ICC_PROFILE'));
  expect(await feedback.next('preferred_changed')).toEqual(before.last('ready'));
  expect(isOffered(client)).toBe(true);
});

describe('with a profile', () => {
  const desktop = useDesktop({ windowManager: 'none' });

  async function connect() {
    await publish(desktop, narrow);
    const client = await desktop.connect();
    const manager = await managerOf(client);
    return { client, manager, surface: client.global('wl_compositor').create_surface() };
  }

  test("a surface may be given the monitor's profile, and no other", async () => {
    const { client, manager, surface } = await connect();
    const own = describedBy(manager, narrow);
    const preferred = manager.get_surface_feedback(surface).get_preferred();
    expect(await own.next('ready')).toEqual(await preferred.next('ready'));
    manager.get_surface(surface).set_image_description(own, 0);
    await client.roundtrip();
    expect(await describedBy(manager, profileOf(3)).next('failed')).toMatchObject({ cause: 1 });
    expect(manager.all('supported_intent')).toEqual([{ render_intent: 0 }]);
    expect(manager.all('supported_feature')).toEqual([{ feature: 0 }]);
  });

  const creator = 'wp_image_description_creator_icc_v1';
  const colorSurface = 'wp_color_management_surface_v1';
  const feedback = 'wp_color_management_surface_feedback_v1';
  const twice = (act) => [act(), act()];
  const orphaned = (object, surface) => (surface.destroy(), object);

  test.each([
    [global, 0, (manager) => manager.create_parametric_creator()],
    [global, 0, (manager) => manager.create_windows_scrgb()],
    [global, 1, (manager, surface) => twice(() => manager.get_surface(surface))],
    [
      colorSurface,
      0,
      (manager, surface) =>
        manager.get_surface(surface).set_image_description(describedBy(manager, narrow), 1),
    ],
    [
      colorSurface,
      1,
      (manager, surface) => manager.get_surface(surface).set_image_description(describedBy(manager, wide), 0),
    ],
    [
      colorSurface,
      2,
      (manager, surface) => orphaned(manager.get_surface(surface), surface).unset_image_description(),
    ],
    [
      feedback,
      0,
      (manager, surface) => orphaned(manager.get_surface_feedback(surface), surface).get_preferred(),
    ],
    [feedback, 1, (manager, surface) => manager.get_surface_feedback(surface).get_preferred_parametric()],
    [creator, 0, (manager) => manager.create_icc_creator().create()],
    [
      creator,
      1,
      (manager) => {
        const one = manager.create_icc_creator();
        twice(() => one.set_icc_file(fileOf(narrow), 0, 200));
      },
    ],
    [creator, 2, (manager) => manager.create_icc_creator().set_icc_file(fileOf(narrow, 'a'), 0, 200)],
    [creator, 3, (manager) => manager.create_icc_creator().set_icc_file(fileOf(narrow), 0, 0)],
    [creator, 4, (manager) => manager.create_icc_creator().set_icc_file(fileOf(narrow), 1, 200)],
    ['wp_image_description_v1', 0, (manager) => describedBy(manager, wide).get_information()],
    ['wp_image_description_v1', 1, (manager) => describedBy(manager, narrow).get_information()],
  ])('%s raises error %d', async (culprit, code, misuse) => {
    const { client, manager, surface } = await connect();
    misuse(manager, surface);
    expect(await client.protocolError()).toMatchObject({ interface: culprit, code });
  });
});
