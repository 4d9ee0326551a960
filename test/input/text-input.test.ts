import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onCleanUp, temporaryDirectory, until, untilEqual, useDesktop } from '#test/harness/index';
import { startFcitx } from '#test/lab/input-method';
import { placeAt } from '#test/windows/support';
import { evdev, focusElsewhere, openFoot, openScene, story } from './scene';

const desktop = useDesktop({ daemon: false });

function startDaemon(style: string, env = {}) {
  const args = ['-xrm', `*ximStyles: ${style}`];
  return desktop.startDaemon({ args, env: { XMODIFIERS: '@im=fcitx', DEBUG: '12to11:input', ...env } });
}

const untilConnections = (count: number) =>
  untilEqual(() => desktop.daemon.stderr.match(/input method connected/g)?.length, count);

/** For a program that runs with `WAYLAND_DEBUG`. */
const untilEnabled = (program) =>
  program.until(() => /\.enable\(\)[^]*zwp_text_input_v3.\d+\.done/.test(program.stderr));

async function openField(purpose = 0) {
  const scene = await openScene(desktop);
  const input = scene.client.global('zwp_text_input_manager_v3').get_text_input(scene.seat);
  await input.next('enter');
  input.enable();
  input.set_content_type(0, purpose);
  input.set_cursor_rectangle(40, 30, 2, 20);
  input.commit();
  await input.next('done');
  const committed = () =>
    input
      .all('commit_string')
      .map(({ text }) => text)
      .join('');
  return { ...scene, input, committed, keys: () => story(scene.keyboard, /^key$/) };
}

/**
 * foot puts off a `done` that crosses one of its own commits until the next, and a key or more text
 * would overtake it. So each syllable is ended by the next letter, and awaited.
 */
async function expectHangulIn(foot) {
  await desktop.input.type('gksr');
  await untilEqual(foot.typed, '한');
  await desktop.input.type('mfd');
  await untilEqual(foot.typed, '한글');
  await desktop.input.tap('BackSpace');
  await desktop.input.type(' \n');
  await untilEqual(foot.typed, '한글 \n');
}

const taps = (...keys) => keys.flatMap((key) => [`key ${key} 1`, `key ${key} 0`]);

describe.each(['overTheSpot', 'rootWindow', 'onTheSpot'])('in the style %s', (style) => {
  beforeEach(async () => {
    await startFcitx(desktop);
    await startDaemon(style, { LC_ALL: 'C' });
  });

  test('foot gets Hangul', async () => {
    const foot = await openFoot(desktop);
    await untilEnabled(foot.program);
    await expectHangulIn(foot);
    await until(() => desktop.daemon.stderr.includes(`connected, ${style}`));
  });

  test.each(['3', '4'])('a GTK %s entry gets Hangul', async (version) => {
    const gtk = desktop.runWayland(['/usr/bin/python3', join(__dirname, 'gtk-entry.py'), version], {
      env: { WAYLAND_DEBUG: '1' },
    });
    await desktop.x.focus(await desktop.x.waitForWindow({ title: 'entry' }));
    await untilEnabled(gtk);
    await desktop.input.type('gksrmf \n');
    await untilEqual(() => gtk.stdout, '한글 \n');
  });
});

test("over the spot, the method's window follows the cursor rectangle", async () => {
  await startFcitx(desktop);
  await startDaemon('overTheSpot');
  const { input, window } = await openField();
  await desktop.input.type('gk');
  const panel = await desktop.x.waitForWindow({ class: 'fcitx' });
  // fcitx5 leaves a gap of its own choosing below the spot.
  const isJustBelow = async (spotX, spotY) => {
    const { x, y } = await desktop.x.geometry(panel);
    return x === spotX && y >= spotY && y < spotY + 25;
  };
  await until(() => isJustBelow(140, 150));
  input.set_cursor_rectangle(90, 100, 2, 20);
  input.commit();
  await until(() => isJustBelow(190, 220));
  await placeAt(desktop, window, 400, 300);
  await until(() => isJustBelow(490, 420));
});

test('a text-input-v1 field composes, unless it is for a password', async () => {
  await startFcitx(desktop);
  await startDaemon('onTheSpot');
  const { client, seat, surface, keyboard } = await openScene(desktop);
  const input = client.global('zwp_text_input_manager_v1').create_text_input();
  input.activate(seat, surface);
  await input.next('enter');
  await desktop.input.type('gksr');
  expect((await input.next('commit_string')).text).toBe('한');
  await input.next('preedit_string', ({ text }) => text === 'ㄱ');
  input.set_content_type(0, input.enums.content_purpose.password);
  await client.roundtrip();
  await desktop.input.tap('b');
  await keyboard.next('key', ({ key }) => key === evdev.b);
  input.deactivate(seat);
  await input.next('leave');
});

test('a method that overlooks our greeting gets another event to wake it, and no second greeting', async () => {
  const { x } = desktop;
  const owner = x.createWindow();
  onCleanUp(() => x.call('DestroyWindow', owner));
  await x.call('SetSelectionOwner', owner, await x.atom('@server=drowsy'), 0);
  await x.setProperty(x.root, 'XIM_SERVERS', 'ATOM', ['@server=drowsy']);
  await startDaemon('onTheSpot', { XMODIFIERS: '@im=drowsy' });
  await openField();
  const messages = () => x.events.filter(({ name, wid }) => name === 'ClientMessage' && wid === owner);
  await until(() => messages().length >= 2);
  const [first, second] = await Promise.all(messages().map(({ message_type }) => x.atomName(message_type)));
  expect(first).toBe('_XIM_XCONNECT');
  expect(second).not.toMatch(/^_XIM_/);
});

test('a method that has none of the styles is reported and left out', async () => {
  await startFcitx(desktop);
  await startDaemon('offTheSpot');
  const { keys } = await openField();
  await desktop.input.type('a');
  await untilEqual(keys, taps(evdev.a));
  await until(() => desktop.daemon.stderr.includes('none of the ximStyles: offTheSpot'));
});

test('SIGHUP changes the style under a running foot', async () => {
  const XENVIRONMENT = join(temporaryDirectory(), 'resources');
  writeFileSync(XENVIRONMENT, '12to11.ximStyles: rootWindow');
  await startFcitx(desktop);
  const daemon = await startDaemon('overTheSpot', { XENVIRONMENT });
  const foot = await openFoot(desktop);
  await until(() => daemon.stderr.includes('connected, rootWindow'));
  foot.program.stderr = '';
  writeFileSync(XENVIRONMENT, '12to11.ximStyles: onTheSpot');
  daemon.program.child.kill('SIGHUP');
  await until(() => daemon.stderr.includes('connected, onTheSpot'));
  await untilEnabled(foot.program);
  await expectHangulIn(foot);
});

describe('with fcitx5', () => {
  let fcitx;
  beforeEach(async () => {
    fcitx = await startFcitx(desktop);
    await startDaemon('onTheSpot');
  });

  test('the preedit has byte offsets, and done counts the commits', async () => {
    const { input, committed, keys } = await openField();
    input.commit();
    await desktop.input.type('gks');
    await untilEqual(() => input.last('preedit_string'), { text: '한', cursor_begin: 3, cursor_end: 3 });
    await desktop.input.type('rmf ');
    await untilEqual(keys, taps(evdev.space));
    expect(committed()).toBe('한글');
    expect(input.last('done')).toEqual({ serial: 2 });
    expect(story(input).at(-2)).not.toMatch(/preedit/);
  });

  test('keys that the method leaves arrive once, in order, with their modifiers', async () => {
    const { keyboard } = await openField();
    await untilConnections(1);
    keyboard.forget();
    await Promise.all([desktop.input.tap(10), desktop.input.tap(50, 11), desktop.input.tap(12)]);
    await untilEqual(
      () => story(keyboard, /^key$|modifiers/),
      [...taps(2), 'key 42 1', 'modifiers 1 0 0 0', ...taps(3), 'key 42 0', 'modifiers 0 0 0 0', ...taps(4)],
    );
  });

  test('a password field bypasses the method', async () => {
    const password = 8;
    const { committed, keys, input } = await openField();
    await untilConnections(1);
    input.set_content_type(0, password);
    input.commit();
    await input.next('done');
    await desktop.input.type('ab');
    await untilEqual(keys, taps(evdev.a, evdev.b));
    expect(committed()).toBe('');
  });

  test('leaving disables the field, and what was being composed does not come back', async () => {
    const { input, window, committed, keys } = await openField();
    await desktop.input.type('gk');
    await input.next('preedit_string', ({ text }) => text === '하');
    onCleanUp(await focusElsewhere(desktop));
    await input.next('leave');
    await desktop.x.focus(window.id);
    await input.next('enter');
    await desktop.input.type('a');
    await untilEqual(keys, taps(evdev.a));
    input.forget();
    input.enable();
    input.commit();
    await input.next('done');
    await desktop.input.type('rmf ');
    await untilEqual(committed, '글');
  });

  test('a method that hangs stalls neither the pointer nor, for long, the keys', async () => {
    const { keys, point, committed } = await openField();
    await untilConnections(1);
    await fcitx.freeze();
    await desktop.input.type('1 ');
    await point(20, 20);
    await untilEqual(keys, taps(2, evdev.space));
    fcitx.signal('SIGCONT');
    await until(async () => {
      await desktop.input.type('r');
      return committed();
    });
    expect(keys().filter((key) => key === 'key 2 1')).toHaveLength(1);
  });

  test('a method that dies takes its preedit along, and its successor is used', async () => {
    const { input, keys, committed } = await openField();
    await desktop.input.type('gk');
    await input.next('preedit_string', ({ text }) => text === '하');
    // A key that the method has yet to acknowledge would go to the client. One that passes shows that none is left.
    await desktop.input.tap('Shift_R');
    await untilEqual(keys, taps(evdev.rightShift));
    await input.client.roundtrip();
    input.forget();
    await fcitx.stop('SIGKILL');
    await untilEqual(() => story(input), ['done']);
    await desktop.input.type('a');
    await untilEqual(keys, taps(evdev.rightShift, evdev.a));
    await startFcitx(desktop);
    await untilConnections(2);
    await desktop.input.type('rmf ');
    await untilEqual(committed, '글');
  });
});

describe('an enable is ignored', () => {
  beforeEach(() => startDaemon('onTheSpot', { XMODIFIERS: '@im=none' }));

  /** Only the commits of an enabled input are answered. */
  async function expectDisabled(input, commitsSoFar) {
    input.forget();
    input.commit();
    input.enable();
    input.commit();
    expect(await input.next('done')).toEqual({ serial: commitsSoFar + 2 });
  }

  test('while another input is enabled', async () => {
    const { client, seat, input } = await openField();
    const second = client.global('zwp_text_input_manager_v3').get_text_input(seat);
    await second.next('enter');
    second.enable();
    second.commit();
    input.disable();
    input.commit();
    await expectDisabled(second, 1);
  });

  test('between leave and enter', async () => {
    const { client, window, input } = await openField();
    onCleanUp(await focusElsewhere(desktop));
    await input.next('leave');
    input.enable();
    await client.roundtrip();
    await desktop.x.focus(window.id);
    await input.next('enter');
    await expectDisabled(input, 1);
  });
});

test('dead keys work in foot without a method, and with one that starts late', async () => {
  await startDaemon('overTheSpot');
  const foot = await openFoot(desktop);
  onCleanUp(() => desktop.runX(['setxkbmap', 'us']).output());
  await desktop.runX(['setxkbmap', 'de']).output();
  const typeAcuteE = async () => {
    for (const key of ['dead_acute', 'e', 'Return']) await desktop.input.tap(key);
  };
  await typeAcuteE();
  await untilEqual(foot.typed, 'é\n');

  await startFcitx(desktop);
  await untilConnections(1);
  await desktop.input.tap('Control_L', 'space');
  await desktop.runX(['setxkbmap', 'de']).output();
  await typeAcuteE();
  await untilEqual(foot.typed, 'é\né\n');
});
