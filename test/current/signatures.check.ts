import { testSignaturesAgainst } from '../../protocols/xml.fixture';

const unknown = testSignaturesAgainst(process.env.DEBIAN_13_ROOT ?? '/var/cache/debian-13');

test("only these interfaces are not in Debian 13's XML", () => {
  expect(unknown.toSorted()).toEqual([
    'gtk_shell1',
    'gtk_surface1',
    'test_manager',
    'test_scale_lock',
    'test_surface',
    'wl_drm',
    'wl_fixes',
    'wp_pointer_warp_v1',
  ]);
});
