import { until, untilEqual, type Desktop } from '#test/harness/index';
import { transientsOf, visibleArea } from '#test/windows/support';

const green = 0x00a040;

export const scenarioDesktops = [
  ['openbox', { windowManager: 'openbox' }],
  ['i3', { windowManager: 'i3' }],
  ['xfwm4', { windowManager: 'xfwm4' }],
] as const;

/** For a program with a green window, whose middle opens a menu, from which a choice sets the title. */
export async function openMenuAndResize(desktop: Desktop, name: string, tiled: boolean) {
  const { x, input } = desktop;
  const window = await x.waitForWindow({ title: /^menu program/ });
  const colourAt = (left, top) => x.pixel(x.root, left, top);
  // Green reaches to within a hairline border of both sides, so there is neither a black margin nor a cut.
  const untilFilled = (isRight = (_area) => true) =>
    until(async () => {
      const area = await visibleArea(desktop, window);
      const row = area.y + area.height - 20;
      const sides = [await colourAt(area.x + 2, row), await colourAt(area.x + area.width - 3, row)];
      if (isRight(area) && sides.every((colour) => colour === green)) return area;
      throw new Error(JSON.stringify({ area, sides }));
    }, 'the window to be filled');

  const screen = await x.geometry(x.root);
  const area = await untilFilled(({ width }) => !tiled || width >= screen.width - 4);
  await input.moveTo(area.x + (area.width >> 1), area.y + (area.height >> 1));
  await input.click();
  const menu = await until(async () => (await transientsOf(desktop, window))[0], 'the menu');
  // Toolkits ignore a click that comes too soon after the menu has opened, so this clicks until one counts.
  await until(async () => {
    if (/^chosen/.test(await x.title(window))) return true;
    if (!(await x.isViewable(menu))) return false;
    const { x: left, y: top, width, height } = await visibleArea(desktop, menu);
    await input.moveTo(left + (width >> 1), top + (height >> 1) + 1);
    await input.moveBy(0, -1);
    await x.screenshot(name);
    if (await x.isViewable(menu)) await input.click();
    return false;
  }, 'a choice from the menu');
  await untilEqual(() => x.isViewable(menu), false);

  if (tiled) await desktop.openToplevel(await desktop.connect());
  else await x.call('ConfigureWindow', window, { width: (await x.geometry(window)).width + 60 });
  await untilFilled(({ width }) => (tiled ? width <= screen.width / 2 : width === area.width + 60));
}
