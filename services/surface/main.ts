import { createDispatcher } from '#protocols/dispatch-surface';
import { serve } from '#shared/actor/messaging';
import { runActor } from '#shared/actor/run-actor';
import { screenChanges } from '#shared/messages/screen';
import { WaylandHost } from '#shared/wayland/wayland-host';
import { offerShm } from './buffers/shm';
import { offerSinglePixelBuffers } from './buffers/single-pixel-buffer';
import { Context } from './context';
import { offerCompositor } from './core/compositor';
import { offerSubcompositor } from './core/subcompositor';
import { offerContentType } from './extensions/content-type';
import { offerFifo } from './extensions/fifo';
import { offerFractionalScale } from './extensions/fractional-scale';
import { offerGtkShell } from './extensions/gtk-shell';
import { offerIdleInhibit } from './extensions/idle-inhibit';
import { offerPresentationTime } from './extensions/presentation-time';
import { offerServerDecoration } from './extensions/server-decoration';
import { offerTearingControl } from './extensions/tearing-control';
import { offerViewporter } from './extensions/viewporter';
import { offerXdgActivation } from './extensions/xdg-activation';
import { offerXdgDecoration } from './extensions/xdg-decoration';
import { offerXdgDialog } from './extensions/xdg-dialog';
import { offerXdgForeign } from './extensions/xdg-foreign';
import { offerSystemBell } from './extensions/xdg-system-bell';
import { offerToplevelIcon } from './extensions/xdg-toplevel-icon';
import { offerDrmLeases } from './gpu/drm-lease';
import { offerLinuxDmabuf } from './gpu/linux-dmabuf';
import { offerCursorShape } from './input/cursor-shape';
import { offerPointerConstraints } from './input/pointer-constraints';
import { offerXdgOutput } from './outputs/xdg-output';
import { cursorRequests } from './roles/cursor';
import { dragRequestsOf } from './roles/drag-icon';
import { offerTestManager } from './roles/test-manager';
import { Shell } from './shell/shell';
import { offerWlShell } from './shell/wl-shell';
import { rebuildReplacedActors } from './stage/rebuild';
import { hearBridge, hearRenderer } from './stage/replies';
import { offerXdgShellV6 } from './xdg-shell/xdg-shell-v6';
import { offerXdgShell } from './xdg-shell/xdg-wm-base';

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
  offerXdgDecoration,
  offerServerDecoration,
  offerXdgDialog,
  offerXdgForeign,
  offerToplevelIcon,
  offerGtkShell,
  offerSystemBell,
  offerContentType,
  offerIdleInhibit,
  offerCursorShape,
  offerPointerConstraints,
  offerTestManager,
];

const shellProtocols: readonly ((shell: Shell) => void)[] = [
  offerXdgShell,
  offerXdgShellV6,
  offerWlShell,
  offerXdgActivation,
];

runActor((actor) => {
  const context = new Context(new WaylandHost(actor));
  const cursors = cursorRequests(context);
  context.host.dispatcher = createDispatcher({
    wlPointer: cursors,
    zwpTabletToolV2: cursors,
    wlDataDevice: dragRequestsOf(context),
  });
  const shell = new Shell(context);
  for (const offer of protocols) offer(context);
  for (const offer of shellProtocols) offer(shell);

  hearRenderer(context);
  hearBridge(context);
  rebuildReplacedActors(context);
  serve(actor, screenChanges, context.desktop);
  const hasOutputs = new Promise<void>((resolve) => context.desktop.changed.listen(resolve));
  const hasFormats = new Promise((resolve) => context.rendererReady.listen(resolve));
  return { ready: Promise.all([hasOutputs, hasFormats, offerDrmLeases(context)]) };
});
