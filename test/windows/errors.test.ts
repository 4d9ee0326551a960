import { attach, createBuffer, useDesktop } from '#test/harness/index';
import { signatureOf } from '#test/harness/wayland-object';
import { createPopup, positionerFor } from './support';

const desktop = useDesktop({ windowManager: 'none' });

async function parts() {
  const client = await desktop.connect();
  const get = (name) => client.global(name);
  const base = get('xdg_wm_base');
  const surface = get('wl_compositor').create_surface();
  let xdgSurface;
  const xdg = () => (xdgSurface ??= base.get_xdg_surface(surface));
  const icon = (width = 2) => {
    const [made, buffer] = [
      get('xdg_toplevel_icon_manager_v1').create_icon(),
      createBuffer(client, { width, height: 2 }),
    ];
    made.add_buffer(buffer, 1);
    return { made, buffer };
  };
  return {
    ...{ client, get, base, surface, xdg, icon },
    toplevel: () => xdg().get_toplevel(),
    draw: () => [attach(surface, { width: 10, height: 10 }), surface.commit()],
    open: (prepare?) => desktop.openToplevel(client, { prepare }),
    decorate: (toplevel) => get('zxdg_decoration_manager_v1').get_toplevel_decoration(toplevel),
  };
}

const twice = (action) => [action(), action()];

test.each([
  [
    'an xdg_surface for a subsurface',
    'xdg_wm_base',
    'role',
    (p) => [
      p.get('wl_subcompositor').get_subsurface(p.surface, p.get('wl_compositor').create_surface()),
      p.xdg(),
    ],
  ],
  ['a second xdg_surface', 'xdg_wm_base', 'role', (p) => twice(() => p.base.get_xdg_surface(p.surface))],
  [
    'a popup that was a toplevel',
    'xdg_wm_base',
    'role',
    (p) => [p.toplevel().destroy(), p.xdg().get_popup(null, positionerFor(p.client))],
  ],
  ['an xdg_surface with a buffer', 'xdg_wm_base', 'invalid_surface_state', (p) => [p.draw(), p.xdg()]],
  ['destroying the base first', 'xdg_wm_base', 'defunct_surfaces', (p) => [p.xdg(), p.base.destroy()]],
  [
    'an incomplete positioner',
    'xdg_wm_base',
    'invalid_positioner',
    (p) => p.xdg().get_popup(null, p.base.create_positioner()),
  ],
  [
    'a popup without a parent',
    'xdg_wm_base',
    'invalid_popup_parent',
    (p) => [p.xdg().get_popup(null, positionerFor(p.client)), p.surface.commit()],
  ],
  [
    'a popup of itself',
    'xdg_wm_base',
    'invalid_popup_parent',
    (p) => p.xdg().get_popup(p.xdg(), positionerFor(p.client)),
  ],
  [
    'destroying a popup before its child',
    'xdg_wm_base',
    'not_the_topmost_popup',
    (p) => p.open().then((window, menu = createPopup(window)) => [createPopup(menu), menu.popup.destroy()]),
  ],
  [
    'a grab below a popup without one',
    'xdg_wm_base',
    'not_the_topmost_popup',
    async (p) => createPopup(createPopup(await p.open()), { grab: 1 }),
  ],
  [
    'a grab after mapping',
    'xdg_popup',
    'invalid_grab',
    (p) =>
      p
        .open()
        .then(createPopup)
        .then(({ popup, xdgSurface }) =>
          xdgSurface.next('configure').then(() => popup.grab(p.get('wl_seat'), 1)),
        ),
  ],
  [
    'an empty positioner size',
    'xdg_positioner',
    'invalid_input',
    (p) => p.base.create_positioner().set_size(0, 1),
  ],
  [
    'a negative anchor rectangle',
    'xdg_positioner',
    'invalid_input',
    (p) => p.base.create_positioner().set_anchor_rect(0, 0, -1, 1),
  ],
  ['an unknown gravity', 'xdg_positioner', 'invalid_input', (p) => p.base.create_positioner().set_gravity(9)],
  [
    'opposite anchors',
    'zxdg_positioner_v6',
    'invalid_input',
    (p) => p.get('zxdg_shell_v6').create_positioner().set_anchor(3),
  ],
  [
    'a geometry before a role',
    'xdg_surface',
    'not_constructed',
    (p) => p.xdg().set_window_geometry(0, 0, 1, 1),
  ],
  ['a second role object', 'xdg_surface', 'already_constructed', (p) => twice(p.toplevel)],
  ['a buffer before a role', 'xdg_surface', 'unconfigured_buffer', (p) => [p.xdg(), p.draw()]],
  [
    'a serial that was never sent',
    'xdg_surface',
    'invalid_serial',
    (p) => [p.toplevel(), p.xdg().ack_configure(987654)],
  ],
  [
    'a serial that is used up',
    'xdg_surface',
    'invalid_serial',
    (p) => p.open().then(({ xdgSurface }) => xdgSurface.ack_configure(xdgSurface.all('configure')[0].serial)),
  ],
  [
    'an empty geometry',
    'xdg_surface',
    'invalid_size',
    (p) => [p.toplevel(), p.xdg().set_window_geometry(0, 0, 0, 1)],
  ],
  [
    'destroying it before its toplevel',
    'xdg_surface',
    'defunct_role_object',
    (p) => [p.toplevel(), p.xdg().destroy()],
  ],
  [
    'an unknown edge',
    'xdg_toplevel',
    'invalid_resize_edge',
    (p) => p.toplevel().resize(p.get('wl_seat'), 1, 3),
  ],
  [
    'being its own parent',
    'xdg_toplevel',
    'invalid_parent',
    (p, toplevel = p.toplevel()) => toplevel.set_parent(toplevel),
  ],
  [
    "being its child's child",
    'xdg_toplevel',
    'invalid_parent',
    (p) =>
      p
        .open()
        .then(async ({ toplevel }) =>
          toplevel.set_parent((await p.open((child) => child.toplevel.set_parent(toplevel))).toplevel),
        ),
  ],
  ['a negative limit', 'xdg_toplevel', 'invalid_size', (p) => p.toplevel().set_min_size(-1, 0)],
  [
    'a minimum above the maximum',
    'xdg_toplevel',
    'invalid_size',
    (p, toplevel = p.toplevel()) => [
      toplevel.set_min_size(9, 9),
      toplevel.set_max_size(8, 0),
      p.surface.commit(),
    ],
  ],
  [
    'a second decoration',
    'zxdg_toplevel_decoration_v1',
    'already_constructed',
    (p, toplevel = p.toplevel()) => twice(() => p.decorate(toplevel)),
  ],
  [
    'a decoration after a buffer',
    'zxdg_toplevel_decoration_v1',
    'unconfigured_buffer',
    async (p) => p.decorate((await p.open()).toplevel),
  ],
  [
    'outliving the toplevel',
    'zxdg_toplevel_decoration_v1',
    'orphaned',
    (p, toplevel = p.toplevel()) => [p.decorate(toplevel), toplevel.destroy()],
  ],
  [
    'an unknown mode',
    'zxdg_toplevel_decoration_v1',
    'invalid_mode',
    (p) => p.decorate(p.toplevel()).set_mode(3),
  ],
  [
    'a second dialog',
    'xdg_wm_dialog_v1',
    'already_used',
    (p, toplevel = p.toplevel()) => twice(() => p.get('xdg_wm_dialog_v1').get_xdg_dialog(toplevel)),
  ],
  ['an oblong icon', 'xdg_toplevel_icon_v1', 'invalid_buffer', (p) => p.icon(3)],
  [
    'changing an icon in use',
    'xdg_toplevel_icon_v1',
    'immutable',
    (p, { made } = p.icon()) => [
      p.get('xdg_toplevel_icon_manager_v1').set_icon(p.toplevel(), made),
      made.set_name('x'),
    ],
  ],
  ["destroying an icon's buffer", 'xdg_toplevel_icon_v1', 'no_buffer', (p) => p.icon().buffer.destroy()],
  [
    'exporting a plain surface',
    'zxdg_exporter_v2',
    'invalid_surface',
    (p) => p.get('zxdg_exporter_v2').export_toplevel(p.surface),
  ],
  [
    'parenting a plain surface',
    'zxdg_imported_v2',
    'invalid_surface',
    (p) => p.get('zxdg_importer_v2').import_toplevel('x').set_parent_of(p.surface),
  ],
  [
    'committing a token twice',
    'xdg_activation_token_v1',
    'already_used',
    (p, token = p.get('xdg_activation_v1').get_activation_token()) => twice(() => token.commit()),
  ],
  [
    'a wl_shell_surface for an xdg_surface',
    'wl_shell',
    'role',
    (p) => [p.xdg(), p.get('wl_shell').get_shell_surface(p.surface)],
  ],
])('%s is an error on %s', async (_, interfaceName, error, misbehave) => {
  const given = await parts();
  await misbehave(given);
  expect(await given.client.protocolError()).toMatchObject({
    interface: interfaceName,
    code: signatureOf(interfaceName).enums.error[error],
  });
});
