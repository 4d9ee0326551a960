import { attach, commitFrame, openTestSurface, untilEqual, useDesktop } from '#test/harness/index';

const desktop = useDesktop({ windowManager: 'none' });
const [red, green, blue, white] = [0xffff0000, 0xff00ff00, 0xff0000ff, 0xffffffff];

function addChild(parent, paint: number, side = 10) {
  const surface = parent.client.global('wl_compositor').create_surface();
  const subsurface = parent.client.global('wl_subcompositor').get_subsurface(surface, parent);
  const draw = (colour) => {
    const buffer = attach(surface, { width: side, height: side, paint: colour });
    surface.commit();
    return buffer;
  };
  draw(paint);
  return { surface, subsurface, draw };
}

/** A red root, a green child, and a probe that sees the window after all that was sent so far is drawn. */
async function family(version = 6) {
  const client = await desktop.connect();
  client.bind('wl_compositor', version);
  const { surface: root, id } = await openTestSurface(client, { width: 40, height: 40, paint: red });
  const [child, witness] = [addChild(root, green), addChild(root, 0, 1)];
  witness.subsurface.set_position(39, 39);
  witness.subsurface.set_desync();
  await commitFrame(root);
  const colourAt = (x, y) => commitFrame(witness.surface).then(() => desktop.x.pixel(id, x, y));
  return { client, root, child, colourAt, id };
}

test("a synchronized subsurface's content, position and stacking change exactly at the parent's commit", async () => {
  const { root, child, colourAt } = await family();
  child.draw(blue);
  child.subsurface.set_position(20, 0);
  expect([await colourAt(0, 0), await colourAt(20, 0)]).toEqual([green, red]);
  root.commit();
  child.subsurface.place_below(root);
  expect([await colourAt(0, 0), await colourAt(20, 0)]).toEqual([red, blue]);
  root.commit();
  expect(await colourAt(20, 0)).toBe(red);
});

test('a desynchronized one shows its commits at once, but its position still waits', async () => {
  const { child, colourAt } = await family();
  child.draw(white);
  child.subsurface.set_desync();
  expect(await colourAt(0, 0)).toBe(white);
  child.subsurface.set_position(20, 0);
  child.draw(blue);
  expect([await colourAt(0, 0), await colourAt(20, 0)]).toEqual([blue, red]);
});

test('below a synchronized parent, a desynchronized subsurface waits for both commits', async () => {
  const { root, child, colourAt } = await family();
  const grandchild = addChild(child.surface, blue, 5);
  grandchild.subsurface.set_desync();
  root.commit();
  expect(await colourAt(0, 0)).toBe(green);
  child.surface.commit();
  expect(await colourAt(0, 0)).toBe(green);
  root.commit();
  expect(await colourAt(0, 0)).toBe(blue);
});

test('buffers that a cached commit skips are released before the parent commits', async () => {
  const { child } = await family();
  const skipped = child.draw(blue);
  child.draw(white);
  await expect(skipped.next('release')).resolves.toEqual({});
});

test('the damage of a larger buffer that is skipped does not spoil the next one', async () => {
  const { root, child, colourAt } = await family();
  attach(child.surface, { width: 30, height: 30, paint: white });
  child.surface.commit();
  child.draw(blue);
  root.commit();
  expect([await colourAt(9, 9), await colourAt(10, 10)]).toEqual([blue, red]);
});

test('a subsurface gets no frame callback until it is mapped', async () => {
  const { client, root, colourAt } = await family();
  const surface = client.global('wl_compositor').create_surface();
  client.global('wl_subcompositor').get_subsurface(surface, root).set_desync();
  const callback = surface.frame();
  surface.commit();
  await commitFrame(root);
  await colourAt(0, 0);
  expect(callback.events).toEqual([]);
  attach(surface, { width: 5, height: 5, paint: blue });
  surface.commit();
  await callback.next('done');
});

test('it vanishes with its wl_subsurface, and a new one shows the buffer that it already has', async () => {
  const { client, root, child, colourAt } = await family();
  child.subsurface.destroy();
  expect(await colourAt(0, 0)).toBe(red);
  client.global('wl_subcompositor').get_subsurface(child.surface, root);
  await commitFrame(root);
  expect(await colourAt(0, 0)).toBe(green);
});

test('a commit that a waiting parent carries is never applied after a newer one', async () => {
  const { client, root, child, colourAt } = await family();
  const grandchild = addChild(child.surface, blue, 8);
  child.surface.commit();
  grandchild.subsurface.destroy();
  client.global('wl_subcompositor').get_subsurface(grandchild.surface, root).set_desync();
  attach(grandchild.surface, { width: 4, height: 4, paint: white });
  grandchild.surface.commit();
  root.commit();
  expect([await colourAt(3, 3), await colourAt(4, 4)]).toEqual([white, green]);
});

test('wl_surface.offset moves it', async () => {
  const { root, child, colourAt } = await family();
  child.surface.offset(15, 5);
  child.draw(blue);
  root.commit();
  expect([await colourAt(14, 5), await colourAt(15, 5)]).toEqual([red, blue]);
});

test('before version 6, its objects turn inert when the parent or the surface goes', async () => {
  const { client, root, child, id } = await family(5);
  const grandchild = addChild(child.surface, blue);
  child.surface.destroy();
  child.subsurface.set_position(1, 1);
  child.subsurface.place_above(root);
  grandchild.subsurface.set_desync();
  grandchild.draw(white);
  await client.roundtrip();
  await untilEqual(() => desktop.x.pixel(id, 0, 0), red);
});
