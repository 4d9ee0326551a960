import type { Config } from '#shared/config';
import { parseDisplayName } from '#shared/x/display-name';
import type { DesktopSurvey, ExtensionName } from './desktop-survey';

/** Why a feature is off, or null if it is on. */
type Obstacle = string | null;

/** `globals` are those that the daemon offers with the chosen renderer. */
export function featuresOf(
  { extensions, windowManager, composited, inputMethods }: DesktopSurvey,
  config: Config,
  globals: readonly string[],
): [feature: string, obstacle: Obstacle][] {
  const lacks = (name: ExtensionName, major = 0, minor = 0): Obstacle => {
    const version = extensions.get(name);
    if (!version) return `the X server lacks ${name}`;
    const isOld = (version[0] - major || version[1] - minor) < 0;
    return isOld ? `it needs ${name} ${major}.${minor}, and the X server has ${version.join('.')}` : null;
  };
  const unsupported = (hint: string): Obstacle => {
    if (!windowManager) return 'no window manager runs';
    return windowManager.supports.includes(hint) ? null : `the window manager lacks ${hint}`;
  };
  const unlessOffered = (global: string, reason: string): Obstacle =>
    globals.includes(global) ? null : reason;
  const remote = parseDisplayName(config.display).host === null ? null : 'the display is reached over TCP';
  const uncomposited = composited ? null : 'no compositing manager runs';
  const noGpu = remote ?? lacks('DRI3');
  const noDevice = "the renderer cannot import buffers from the X server's GPU";
  const wanted = config.inputMethod;
  const noInputMethod = (): Obstacle => {
    if (wanted === null) return inputMethods.length > 0 ? null : 'no XIM server runs';
    if (wanted === 'none') return 'XMODIFIERS is @im=none';
    return inputMethods.includes(wanted) ? null : `XMODIFIERS names ${wanted}, which does not run`;
  };

  return [
    ['Shared memory', remote ?? lacks('MIT-SHM', 1, 2)],
    ['GPU buffers', unlessOffered('zwp_linux_dmabuf_v1', noGpu ?? noDevice)],
    ['Explicit fences', unlessOffered('zwp_linux_explicit_synchronization_v1', noGpu ?? noDevice)],
    [
      'Timeline fences',
      unlessOffered(
        'wp_linux_drm_syncobj_manager_v1',
        noGpu ?? 'the GPU has no timelines, or Linux is older than 6.6',
      ),
    ],
    [
      'YUV buffers',
      unlessOffered('wp_color_representation_manager_v1', noGpu ?? 'RENDER alone cannot read them'),
    ],
    [
      'DRM leases',
      unlessOffered(
        'wp_drm_lease_device_v1',
        noGpu ?? lacks('RANDR', 1, 6) ?? 'the X server has no device to lease',
      ),
    ],
    ['Refresh timing', lacks('Present')],
    [
      'Compositor timing',
      (config.frameSynchronization ? null : 'DISABLE_FRAME_SYNCHRONIZATION is set') ??
        uncomposited ??
        lacks('SYNC') ??
        unsupported('_NET_WM_FRAME_DRAWN'),
    ],
    ['Monitors', lacks('RANDR', 1, 3)],
    ['Transparency', uncomposited],
    ['Client shadows', uncomposited ?? unsupported('_GTK_FRAME_EXTENTS')],
    ['Synchronized resizing', lacks('SYNC') ?? unsupported('_NET_WM_SYNC_REQUEST')],
    ['Minimizing', unsupported('_NET_WM_ACTION_MINIMIZE')],
    ['Window menu', unsupported('_GTK_SHOW_WINDOW_MENU')],
    ['Pings', config.resources.wmProtocols.length > 0 ? unsupported('_NET_WM_PING') : 'wmProtocols is empty'],
    ['Smooth scrolling', lacks('XInputExtension', 2, 1)],
    ['Touch', lacks('XInputExtension', 2, 2)],
    ['Touchpad gestures', lacks('XInputExtension', 2, 4)],
    ['Pointer barriers', lacks('XFIXES', 5)],
    ['Input method', noInputMethod()],
    [
      'Virtual input',
      unlessOffered(
        'zwlr_virtual_pointer_manager_v1',
        'it needs XTEST, and privilegedProtocols not to be false',
      ),
    ],
    ['Colour profiles', unlessOffered('wp_color_manager_v1', 'no monitor has an _ICC_PROFILE')],
    ['Idle inhibition', config.resources.idleCommands ? null : lacks('MIT-SCREEN-SAVER', 1, 1)],
  ];
}
