import { startDrmXorg } from '#test/lab/drm-xorg';
import { startXorg, type InputDevices } from '#test/lab/xorg';
import { startPicom, startWindowManager, type WindowManagerName } from '#test/lab/window-managers';
import { startXvfb, type XServer, type XServerOptions } from '#test/lab/x-server';
import { Daemon, type DaemonOptions } from './daemon';
import { FakeInput } from './fake-input';
import { afterCleanUp, forWholeFile, onCleanUp } from './lifetime';
import { Program, temporaryDirectory, type ProgramOptions } from './program';
import type { WaylandClient } from './wayland-client';
import { Toplevel, type ToplevelOptions } from './windows';
import { XProbe } from './x-probe';

const servers = { xvfb: startXvfb, xorg: startXorg, drm: startDrmXorg };

export interface DesktopOptions extends XServerOptions {
  /** Xorg has RandR outputs and `devices`. `drm` has DRI3, and runs only in `drm-vm`. Default `xvfb`. */
  server?: keyof typeof servers;
  /** Default `openbox`. */
  windowManager?: WindowManagerName | 'none';
  picom?: boolean;
  /** False starts none. */
  daemon?: DaemonOptions | false;
}

/** An X server, a window manager and the daemon. */
export class Desktop {
  server: XServer;
  x: XProbe;
  input: FakeInput;
  /** Only on Xorg. */
  devices: InputDevices;
  daemon: Daemon;
  windowManager: Program | null = null;
  picom: Program | null = null;
  private home: string;

  get display() {
    return this.server.display;
  }

  async start(options: DesktopOptions) {
    this.home = temporaryDirectory();
    this.server = await servers[options.server ?? 'xvfb'](options);
    this.devices = this.server.devices;
    this.x = await XProbe.connect(this.display);
    this.input = new FakeInput(this.x);
    await this.setWindowManager(options.windowManager ?? 'openbox');
    if (options.picom) await this.setPicom(true);
    if (options.daemon !== false) await this.startDaemon(options.daemon);
    return this;
  }

  /** Ends the running window manager, and starts this one. */
  async setWindowManager(name: WindowManagerName | 'none') {
    await this.windowManager?.stop();
    this.windowManager = await startWindowManager(name, this.x, this.xEnvironment);
  }

  async setPicom(running: boolean) {
    await this.picom?.stop();
    this.picom = running ? await startPicom(this.x, this.xEnvironment) : null;
  }

  /** Ends the running daemon, and starts one with these options for the rest of the test. */
  async startDaemon(options?: DaemonOptions) {
    await this.daemon?.stop();
    return (this.daemon = await Daemon.start(this.display, options));
  }

  connect() {
    return this.daemon.connect();
  }

  /** Resolves once the window is on the screen. */
  openToplevel(client: WaylandClient, options?: ToplevelOptions) {
    return new Toplevel(client, options).shown(this.x);
  }

  /** Starts a Wayland program. It has no `DISPLAY` to fall back to. */
  runWayland(command: string[], options: ProgramOptions = {}) {
    const { runtimeDirectory, socketName } = this.daemon;
    const env = { ...this.environment, XDG_RUNTIME_DIR: runtimeDirectory, WAYLAND_DISPLAY: socketName };
    return new Program(command, { ...options, env: { ...env, ...options.env } });
  }

  /** Starts an X program, which can't see the daemon's socket. */
  runX(command: string[], options: ProgramOptions = {}) {
    return new Program(command, { ...options, env: { ...this.xEnvironment, ...options.env } });
  }

  private get environment() {
    // Toolkits would otherwise start an accessibility bus, or wait for it.
    const noBuses = { NO_AT_BRIDGE: '1', GTK_A11Y: 'none' };
    return { HOME: this.home, GSETTINGS_BACKEND: 'memory', ...noBuses };
  }

  private get xEnvironment() {
    return { ...this.environment, XDG_RUNTIME_DIR: this.home, DISPLAY: this.display };
  }
}

/** A desktop for the current test alone. */
export function startDesktop(options: DesktopOptions = {}) {
  return new Desktop().start(options);
}

/**
 * A desktop that the tests of a file or `describe` block share. The daemon is checked after each.
 * A daemon, window manager or picom that a test has replaced is back for the next.
 */
export function useDesktop(options: DesktopOptions = {}) {
  const desktop = new Desktop();
  const { windowManager = 'openbox' } = options;
  beforeAll(() => desktop.start(options));
  beforeEach(async () => {
    await forWholeFile(async () => {
      if (windowManager !== 'none' && !desktop.windowManager?.running)
        await desktop.setWindowManager(windowManager);
      if (options.picom && !desktop.picom?.running) await desktop.setPicom(true);
      if (options.daemon !== false && !desktop.daemon.program.running)
        await desktop.startDaemon(options.daemon);
    });
    desktop.x.events.length = 0;
    const { daemon } = desktop;
    if (options.daemon !== false) afterCleanUp(() => daemon.verify());
    onCleanUp(() => desktop.server.program.running && desktop.input.releaseAll());
  });
  return desktop;
}
