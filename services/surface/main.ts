// The surface actor. In come clients' requests for surfaces, buffers, roles and outputs, and the other actors' reports on
// windows and frames. Out go frames to the renderer, requests about X windows to the bridge, and what each window shows
// to input and selection. It owns all that `wl_surface.commit` applies, and so can rebuild those actors.
//
// A protocol that gives a surface a role goes in `roles/`, one that adds to any surface in `surface-extensions/`, and one
// that adds to a toplevel in `toplevel-extensions/`. They stand on `shell/` (what toplevels and popups do, in whichever
// protocol), `window/` (their X windows), `scene/` (frames) and `core/` (`wl_surface` itself), in that order.
// `lasting/` has what belongs to no surface, and is here because this actor is never replaced and its owner may be.
import { createDispatcher } from '#protocols/dispatch-surface';
import { serve } from '#shared/actor/messaging';
import { onOrder, runActor } from '#shared/actor/run-actor';
import { screenChanges } from '#shared/messages/screen';
import { WaylandHost } from '#shared/wayland/wayland-host';
import { offerShm } from './buffers/shm';
import { offerSinglePixelBuffers } from './buffers/single-pixel-buffer';
import { Context } from './context';
import { offerCompositor } from './core/compositor';
import { offerSubcompositor } from './core/subcompositor';
import { desktopRequestsOf } from './desktop-facts';
import { offerDrmLeases } from './lasting/drm-lease';
import { offerLinuxDmabuf } from './gpu/linux-dmabuf';
import { offerCursorShape } from './input/cursor-shape';
import { offerPointerConstraints } from './input/pointer-constraints';
import { keepVirtualKeymaps } from './lasting/virtual-keymaps';
import { offerColorManagement } from './outputs/color-management';
import { offerXdgOutput } from './outputs/xdg-output';
import { rebuildReplacedActors } from './rebuild';
import { hearBridge, hearRenderer } from './replies';
import { cursorRequests } from './roles/cursor';
import { dragRequestsOf } from './roles/drag-icon';
import { offerLayerShell } from './roles/layer-shell/layer-shell';
import { offerTestManager } from './roles/test-manager';
import { offerWlShell } from './roles/wl-shell';
import { offerXdgShellV5 } from './roles/xdg-shell-v5';
import { offerXdgShellV6 } from './roles/xdg-shell/xdg-shell-v6';
import { offerXdgShell } from './roles/xdg-shell/xdg-wm-base';
import { offerSecurityContext } from './lasting/security-context';
import { Shell } from './shell/shell';
import { offerAlphaModifier } from './surface-extensions/alpha-modifier';
import { offerCommitTiming } from './surface-extensions/commit-timing';
import { offerContentType } from './surface-extensions/content-type';
import { offerFifo } from './surface-extensions/fifo';
import { offerFractionalScale } from './surface-extensions/fractional-scale';
import { offerIdleInhibit } from './surface-extensions/idle-inhibit';
import { offerPresentationTime } from './surface-extensions/presentation-time';
import { offerTearingControl } from './surface-extensions/tearing-control';
import { offerViewporter } from './surface-extensions/viewporter';
import { offerAppmenu } from './toplevel-extensions/appmenu';
import { offerGtkShell } from './toplevel-extensions/gtk-shell';
import { offerServerDecoration } from './toplevel-extensions/server-decoration';
import { offerXdgActivation } from './toplevel-extensions/xdg-activation';
import { offerXdgDecoration } from './toplevel-extensions/xdg-decoration';
import { offerXdgDialog } from './toplevel-extensions/xdg-dialog';
import { offerXdgForeign } from './toplevel-extensions/xdg-foreign';
import { offerSystemBell } from './toplevel-extensions/xdg-system-bell';
import { offerToplevelDrag } from './toplevel-extensions/xdg-toplevel-drag';
import { offerToplevelIcon } from './toplevel-extensions/xdg-toplevel-icon';
import { offerToplevelTag } from './toplevel-extensions/xdg-toplevel-tag';

const protocols: readonly ((context: Context) => void)[] = [
  offerCompositor,
  offerSubcompositor,
  offerShm,
  offerLinuxDmabuf,
  offerSinglePixelBuffers,
  offerViewporter,
  offerFractionalScale,
  offerPresentationTime,
  offerFifo,
  offerTearingControl,
  offerXdgOutput,
  offerColorManagement,
  offerXdgDecoration,
  offerServerDecoration,
  offerXdgDialog,
  offerXdgForeign,
  offerToplevelIcon,
  offerGtkShell,
  offerAppmenu,
  offerSystemBell,
  offerContentType,
  offerAlphaModifier,
  offerCommitTiming,
  offerToplevelDrag,
  offerToplevelTag,
  offerIdleInhibit,
  offerCursorShape,
  offerPointerConstraints,
  offerSecurityContext,
  offerTestManager,
];

const shellProtocols: readonly ((shell: Shell) => void)[] = [
  offerXdgShell,
  offerXdgShellV6,
  offerXdgShellV5,
  offerWlShell,
  offerLayerShell,
  offerXdgActivation,
];

runActor((actor) => {
  const context = new Context(new WaylandHost(actor));
  const cursors = cursorRequests(context);
  // A new `desktop` actor is ready once it knows the outputs, so its keymaps go first.
  keepVirtualKeymaps(context);
  context.host.dispatcher = createDispatcher({
    wlPointer: cursors,
    zwpTabletToolV2: cursors,
    wlDataDevice: dragRequestsOf(context),
    ...desktopRequestsOf(context),
  });
  const shell = new Shell(context);
  for (const offer of protocols) offer(context);
  for (const offer of shellProtocols) offer(shell);

  hearRenderer(context);
  hearBridge(context);
  rebuildReplacedActors(context);
  serve(actor, screenChanges, context.screen);
  onOrder('config', () => actor.turn(() => context.screen.resourcesChanged()));
  const hasOutputs = new Promise<void>((resolve) => context.screen.changed.listen(resolve));
  const hasFormats = new Promise((resolve) => context.rendererReady.listen(resolve));
  return { ready: Promise.all([hasOutputs, hasFormats, offerDrmLeases(context)]) };
});
