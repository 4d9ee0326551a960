import { commitFrame, onCleanUp, until, untilEqual, useDesktop } from '#test/harness/index';
import { evdev, focusElsewhere } from '#test/input/scene';
import { bottom, layers, left, openLayer, right } from './layer-surface';

const [exclusive, onDemand] = [1, 2];
const panel = { size: [0, 40], anchor: bottom | left | right };

describe.each(['openbox', 'i3'])('under %s', (windowManager) => {
  const desktop = useDesktop({ windowManager });
  const focused = async () => (await desktop.x.call('GetInputFocus')).focus;

  test('a shown panel that starts to take keys gets them at a click, and a click elsewhere takes them back', async () => {
    const other = await desktop.openToplevel(await desktop.connect());
    await untilEqual(focused, other.id);
    const client = await desktop.connect();
    const keyboard = client.global('wl_seat').get_keyboard();
    const { role, surface, title } = await openLayer(desktop, client, panel);
    role.set_keyboard_interactivity(onDemand);
    await commitFrame(surface);
    const id = await desktop.x.waitForWindow({ title });
    await desktop.input.tap('a');
    await client.roundtrip();
    expect([await focused(), keyboard.all('enter')]).toEqual([other.id, []]);
    await desktop.input.moveTo(20, 20, id);
    await desktop.input.click();
    await keyboard.next('enter');
    await desktop.input.moveTo(20, 20, other.id);
    await desktop.input.click();
    await untilEqual(focused, other.id);
  });
});

describe('a launcher', () => {
  const desktop = useDesktop();
  const launcher = { layer: layers.overlay, size: [200, 100], keyboard: exclusive };

  test("gets the first key after another program's grab", async () => {
    onCleanUp(await focusElsewhere(desktop));
    await desktop.x.call('GrabKeyboard', desktop.x.root, 0, 0, 1, 1);
    const client = await desktop.connect();
    const keyboard = client.global('wl_seat').get_keyboard();
    const { id } = await openLayer(desktop, client, launcher);
    await until(async () => (await desktop.x.call('GetInputFocus')).focus === id);
    await desktop.x.call('UngrabKeyboard', 0);
    await desktop.input.tap('a');
    expect(await keyboard.next('key')).toMatchObject({ key: evdev.a, state: 1 });
  });

  test('is disconnected if it reads no keys', async () => {
    const client = await desktop.connect();
    const keyboard = client.global('wl_seat').get_keyboard();
    await openLayer(desktop, client, launcher);
    await keyboard.next('enter');
    client.pause();
    // About 280 small writes fill a socket, which then has no room for the error.
    let polls = 0;
    const pressUntilItEnds = async () => {
      if (polls++ % 10 === 0) await desktop.input.tap('Escape');
      return desktop.daemon.stderr.includes('holds the keyboard');
    };
    await until(pressUntilItEnds, 'its end', 30_000);
    client.resume();
    expect((await client.protocolError()).message).toMatch(/read nothing/);
  });
});
