import { until, type Desktop } from '#test/harness/index';
import { transientsOf, visibleArea } from '#test/windows/support';

const green = 0x00a040;

export const scenarioDesktops = [
  ['openbox', { windowManager: 'openbox' }],
  ['i3', { windowManager: 'i3' }],
  ['xfwm4', { windowManager: 'xfwm4' }],
] as const;

/** For a program with a green window, whose middle opens a menu, from which a choice sets the title. */
export async function openMenuAndResize(desktop: Desktop, name: string, tiled: boolean, isPage = false) {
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
  const findItem = async () => {
    // Firefox draws its list as a subsurface, so on the page the place of the second item is all we know.
    const onPage = { x: area.x + (area.width >> 1), y: area.y + area.height - 82 };
    if (isPage) return (await colourAt(onPage.x, onPage.y)) === green ? null : onPage;
    const [menu] = await transientsOf(desktop, window);
    const place = menu && (await visibleArea(desktop, menu));
    return place && { x: place.x + (place.width >> 1), y: place.y + (place.height >> 1) };
  };
  await until(findItem, 'the menu');
  // Toolkits ignore a click that comes too soon after the menu has opened, so this clicks until one counts.
  await until(async () => {
    const item = await findItem();
    if (!item) return /^chosen/.test(await x.title(window));
    await input.moveTo(item.x, item.y + 1);
    await input.moveBy(0, -1);
    await x.screenshot(name);
    if (await findItem()) await input.click();
    return false;
  }, 'a choice from the menu');

  if (tiled) await desktop.openToplevel(await desktop.connect());
  else await x.call('ConfigureWindow', window, { width: (await x.geometry(window)).width + 60 });
  await untilFilled(({ width }) => (tiled ? width <= screen.width / 2 : width === area.width + 60));
}
