import { closeSync } from 'node:fs';
import { system } from '#shared/native/system';
import { attach, createBuffer, memoryFile, onCleanUp, useDesktop } from '#test/harness/index';
import { signatureOf } from '#test/harness/wayland-object';

const desktop = useDesktop({ windowManager: 'none' });

async function parts() {
  const client = await desktop.connect();
  const make = () => client.global('wl_compositor').create_surface();
  const surface = make();
  return {
    client,
    surface,
    make,
    get: (name) => client.global(name),
    pool: () => client.global('wl_shm').create_pool(memoryFile(400), 400),
    viewport: () => client.global('wp_viewporter').get_viewport(surface),
    nest: (child, parent) => client.global('wl_subcompositor').get_subsurface(child, parent),
    commit: (width = 10, height = 10) => [attach(surface, { width, height }), surface.commit()],
  };
}

function pipe() {
  const { readFd, writeFd } = system.createPipe();
  onCleanUp(() => [readFd, writeFd].forEach((fd) => closeSync(fd)));
  return readFd;
}

function afterSurfaceIsGone(object, surface) {
  surface.destroy();
  return object;
}

test.each([
  ['a scale of 0', 'wl_surface', 'invalid_scale', (p) => p.surface.set_buffer_scale(0)],
  ['a ninth transform', 'wl_surface', 'invalid_transform', (p) => p.surface.set_buffer_transform(8)],
  [
    'a size that is no multiple of the scale',
    'wl_surface',
    'invalid_size',
    (p) => [p.nest(p.surface, p.make()), p.surface.set_buffer_scale(2), p.commit(11, 10)],
  ],
  [
    'the same on a surface without a role',
    'wl_surface',
    'invalid_size',
    (p) => [p.surface.set_buffer_scale(2), p.commit(11, 10)],
  ],
  [
    'destroying it before its role object',
    'wl_surface',
    'defunct_role_object',
    (p) => [p.nest(p.surface, p.make()), p.surface.destroy()],
  ],
  ['an offset in attach', 'wl_surface', 'invalid_offset', (p) => p.surface.attach(null, 1, 0)],
  ['an empty pool', 'wl_shm', 'invalid_stride', (p) => p.get('wl_shm').create_pool(memoryFile(1), 0)],
  ['a pipe as a pool', 'wl_shm', 'invalid_fd', (p) => p.get('wl_shm').create_pool(pipe(), 100)],
  ['an unknown format', 'wl_shm_pool', 0, (p) => p.pool().create_buffer(0, 10, 10, 40, 0x1234)],
  ['a stride shorter than a row', 'wl_shm_pool', 1, (p) => p.pool().create_buffer(0, 10, 10, 39, 0)],
  ['a buffer past its pool', 'wl_shm_pool', 1, (p) => p.pool().create_buffer(4, 10, 10, 40, 0)],
  [
    'a buffer whose size overflows',
    'wl_shm_pool',
    1,
    (p) => p.pool().create_buffer(0, 1, 0x10000, 0x10000, 0),
  ],
  ['a negative offset', 'wl_shm_pool', 1, (p) => p.pool().create_buffer(-4, 1, 1, 4, 0)],
  ['shrinking a pool', 'wl_shm_pool', 2, (p) => p.pool().resize(399)],
  [
    'a second wl_subsurface',
    'wl_subcompositor',
    'bad_surface',
    (p) => [p.nest(p.surface, p.make()), p.nest(p.surface, p.make())],
  ],
  ['a subsurface of itself', 'wl_subcompositor', 'bad_parent', (p) => p.nest(p.surface, p.surface)],
  [
    'a subsurface of its child',
    'wl_subcompositor',
    'bad_parent',
    (p, child = p.make()) => [p.nest(child, p.surface), p.nest(p.surface, child)],
  ],
  [
    'stacking on a stranger',
    'wl_subsurface',
    'bad_surface',
    (p) => p.nest(p.surface, p.make()).place_above(p.make()),
  ],
  [
    'stacking on itself',
    'wl_subsurface',
    'bad_surface',
    (p) => p.nest(p.surface, p.make()).place_below(p.surface),
  ],
  ['a second viewport', 'wp_viewporter', 'viewport_exists', (p) => [p.viewport(), p.viewport()]],
  ['a negative source', 'wp_viewport', 'bad_value', (p) => p.viewport().set_source(-1, 0, 1, 1)],
  ['an empty destination', 'wp_viewport', 'bad_value', (p) => p.viewport().set_destination(0, 1)],
  [
    'a fractional size',
    'wp_viewport',
    'bad_size',
    (p) => [p.viewport().set_source(0, 0, 1.5, 1), p.commit()],
  ],
  [
    'a source outside the buffer',
    'wp_viewport',
    'out_of_buffer',
    (p) => [p.viewport().set_source(0.5, 0, 10, 10), p.commit()],
  ],
  [
    'a viewport without a surface',
    'wp_viewport',
    'no_surface',
    (p) => afterSurfaceIsGone(p.viewport(), p.surface).set_destination(1, 1),
  ],
  [
    'a second fractional scale',
    'wp_fractional_scale_manager_v1',
    'fractional_scale_exists',
    (p) => [1, 2].map(() => p.get('wp_fractional_scale_manager_v1').get_fractional_scale(p.surface)),
  ],
  [
    'a second tearing control',
    'wp_tearing_control_manager_v1',
    'tearing_control_exists',
    (p) => [1, 2].map(() => p.get('wp_tearing_control_manager_v1').get_tearing_control(p.surface)),
  ],
  [
    'a second fifo',
    'wp_fifo_manager_v1',
    'already_exists',
    (p) => [1, 2].map(() => p.get('wp_fifo_manager_v1').get_fifo(p.surface)),
  ],
  [
    'a fifo without a surface',
    'wp_fifo_v1',
    'surface_destroyed',
    (p) => afterSurfaceIsGone(p.get('wp_fifo_manager_v1').get_fifo(p.surface), p.surface).set_barrier(),
  ],
  [
    'a test surface with a role',
    'test_manager',
    'role_present',
    (p) => [1, 2].map(() => p.get('test_manager').get_test_surface(p.surface)),
  ],
  [
    'a test surface that had another role',
    'test_manager',
    'role_present',
    (p) => [p.nest(p.surface, p.make()).destroy(), p.get('test_manager').get_test_surface(p.surface)],
  ],
  [
    'a second scale lock',
    'test_manager',
    'scale_lock_exists',
    (p) => [1, 2].map(() => p.get('test_manager').get_scale_lock(1)),
  ],
  ['a scale lock at 0', 'test_manager', 'invalid_scale', (p) => p.get('test_manager').get_scale_lock(0)],
  [
    'setting the locked scale to 0',
    'test_scale_lock',
    3,
    (p) => p.get('test_manager').get_scale_lock(1).set_scale(0),
  ],
])('%s is an error on %s', async (_, interfaceName, error, misbehave) => {
  const given = await parts();
  misbehave(given);
  const code = typeof error === 'number' ? error : signatureOf(interfaceName).enums.error[error];
  expect(await given.client.protocolError()).toMatchObject({ interface: interfaceName, code });
});

test("a cursor's size need be no multiple of its scale, even just before it is one", async () => {
  const { client, surface, get } = await parts();
  const pointer = get('wl_seat').get_pointer();
  surface.set_buffer_scale(2);
  attach(surface, createBuffer(client, { width: 25, height: 25 }));
  const callback = surface.frame();
  surface.commit();
  pointer.set_cursor(0, surface, 0, 0);
  await expect(callback.next('done')).resolves.toBeDefined();
});

test('a test surface may take its role again, and learns the display', async () => {
  const { surface, get, commit } = await parts();
  commit();
  get('test_manager').get_test_surface(surface).destroy();
  const again = get('test_manager').get_test_surface(surface);
  surface.commit();
  const { xid, display_string } = await again.next('mapped');
  expect([display_string, get('test_manager').last('display_string').display_string]).toEqual([
    desktop.display,
    desktop.display,
  ]);
  expect(await desktop.x.call('GetWindowAttributes', xid)).toMatchObject({
    overrideRedirect: 1,
    mapState: 2,
  });
  expect(await desktop.x.call('GetGeometry', xid)).toMatchObject({ depth: 32, width: 10, height: 10 });
});
