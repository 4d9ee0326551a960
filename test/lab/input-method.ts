import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Desktop } from '#test/harness/desktop';
import { temporaryDirectory } from '#test/harness/program';
import { until } from '#test/harness/until';

const profile = [
  ...['[Groups/0]', 'Name=Default', 'Default Layout=us', 'DefaultIM=hangul'],
  ...['[Groups/0/Items/0]', 'Name=keyboard-us', '[Groups/0/Items/1]', 'Name=hangul'],
  ...['[GroupOrder]', '0=Default', ''],
].join('\n');

/**
 * fcitx5 as an XIM server with its Hangul engine on, so that typing `gksrmf` composes 한글. It offers
 * every style but off-the-spot.
 */
export async function startFcitx(desktop: Desktop) {
  const home = temporaryDirectory();
  const settings = join(home, '.config', 'fcitx5');
  mkdirSync(join(settings, 'conf'), { recursive: true });
  writeFileSync(join(settings, 'profile'), profile);
  writeFileSync(join(settings, 'config'), '[Behavior]\nActiveByDefault=True\n');
  writeFileSync(join(settings, 'conf', 'xim.conf'), 'UseOnTheSpot=True\n');
  await until(async () => (await desktop.x.selectionOwner('@server=fcitx')) === 0, 'the last fcitx5 to go');
  const program = desktop.runX(['fcitx5', '--disable=all', '--enable=xcb,xim,keyboard,hangul,classicui'], {
    env: { HOME: home, XMODIFIERS: '@im=fcitx' },
  });
  await program.until(async () => {
    const { x } = desktop;
    return (
      (await x.atoms(x.root, 'XIM_SERVERS')).includes('@server=fcitx') && x.selectionOwner('@server=fcitx')
    );
  }, 'it served XIM');
  return program;
}
