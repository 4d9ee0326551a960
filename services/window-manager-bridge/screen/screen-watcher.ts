import { isDeepStrictEqual } from 'node:util';
import { link } from '#shared/actor/messaging';
import { coalesce } from '#shared/coalesce';
import { rectOfSize } from '#shared/geometry/rect';
import { screenChanges, type Monitor, type Screen } from '#shared/messages/screen';
import { internAtom, Predefined } from '#shared/x/atoms';
import type { XConnection } from '#shared/x/connection';
import { EventMask } from '#shared/x/events';
import { getProperty, getText } from '#shared/x/properties';
import { findScale } from '#shared/x/scale';
import { watchSelectionOwners } from '#shared/x/selection-owners';
import { WindowManagerReader, type WindowManager } from '#shared/x/window-manager';
import { parseXSettings, type XSettings } from '#shared/x/xsettings';
import type { BridgeAtoms } from '../atoms';
import { IccProfiles } from './icc-profiles';
import { describeMonitor } from './monitors';
import { Randr, type RandrMonitor } from './randr';

/** A desktop that never stops changing must be reported all the same. */
const mostReadings = 8;

const withoutProfiles = (key: string, value: unknown): unknown => (key === 'iccProfile' ? undefined : value);

type ManagerSelections = Readonly<Record<'compositor' | 'settings' | 'manager', number>>;

/** Asks all that a `ScreenWatcher` must know before it can ask more, so that this shares the bridge's first round trip. */
export async function prepareScreenWatcher(x: XConnection): Promise<ManagerSelections> {
  for (const name of ['RANDR', 'XFIXES']) void x.queryExtension(name);
  const named = (prefix: string): Promise<number> => internAtom(x, `${prefix}_S${x.screen.number}`);
  const [compositor, settings, manager] = await Promise.all(['_NET_WM_CM', '_XSETTINGS', 'WM'].map(named));
  return { compositor, settings, manager };
}

/** Follows the monitors, the scale, and the window and compositing managers, and tells surface. */
export class ScreenWatcher {
  monitors: readonly Monitor[] = [];
  windowManager: WindowManager | null = null;
  scale = 1;
  composited = false;
  /** The XSETTING `Net/IconThemeName`. */
  iconTheme: string | null = null;
  private readonly windowManagerReader: WindowManagerReader;
  private readonly iccProfiles: IccProfiles;
  randr: Randr | null = null;
  private reported: Screen | null = null;
  private isOvertaken = false;
  private overtakenReadings = 0;
  private hasStarted = false;
  private settingsWindow = 0;

  constructor(
    private readonly x: XConnection,
    private readonly atoms: BridgeAtoms,
    private readonly selections: ManagerSelections,
  ) {
    this.windowManagerReader = new WindowManagerReader(x, atoms);
    this.iccProfiles = new IccProfiles(x, atoms._ICC_PROFILE, this.refresh);
  }

  async start(): Promise<void> {
    const { x } = this;
    this.listen();
    [this.randr] = await Promise.all([
      Randr.open(x, this.refresh),
      watchSelectionOwners(x, Object.values(this.selections), this.refresh),
    ]);
    this.iccProfiles.watchOutputs(this.randr);
    this.hasStarted = true;
    while (!this.reported) await this.report();
  }

  supports(hint: string): boolean {
    return this.windowManager?.supports.includes(hint) ?? false;
  }

  /** For changes that have no event of their own, such as the start of a window manager from before EWMH. */
  readonly refresh = (): void => {
    this.isOvertaken = true;
    if (this.hasStarted) void this.report();
  };

  private listen(): void {
    const { x } = this;
    // The root's children are for `Lockers`, which shares this connection and so this mask.
    x.changeWindowAttributes(x.root, {
      eventMask: EventMask.propertyChange | EventMask.structureNotify | EventMask.substructureNotify,
    });
    const { firstRoot } = x.screen;
    if (firstRoot !== x.root) x.changeWindowAttributes(firstRoot, { eventMask: EventMask.propertyChange });
    x.on('PropertyNotify', ({ window, atom }) => {
      const matters =
        window === x.root ? this.windowManagerReader.sources.has(atom) : window === this.settingsWindow;
      if (matters || atom === (Predefined.RESOURCE_MANAGER as number)) this.refresh();
    });
    x.on('ConfigureNotify', ({ window }) => window === x.root && this.refresh());
    x.on('DestroyNotify', ({ window }) => window === this.windowManager?.checkWindow && this.refresh());
  }

  /** One `xrandr` command is a burst of events. A reading that one of them has overtaken may mix old and new. */
  private readonly report = coalesce(async () => {
    const { actor } = this.x;
    this.isOvertaken = false;
    const screen = await this.read();
    if (this.isOvertaken && ++this.overtakenReadings < mostReadings) return;
    this.overtakenReadings = 0;
    if (isDeepStrictEqual(screen, this.reported)) return;
    actor.log.debug?.(
      `the screen is now ${JSON.stringify({ ...screen, windowManagerSupports: this.windowManager?.name }, withoutProfiles)}`,
    );
    link(actor, screenChanges).screenChanged((this.reported = screen));
  });

  private async read(): Promise<Screen> {
    const [found, windowManager, { settings, resources }, compositor] = await Promise.all([
      this.findMonitors(),
      this.windowManagerReader.read(),
      this.readSettings(),
      this.x.getSelectionOwner(this.selections.compositor),
    ]);
    const profiles = await Promise.all(found.map((monitor, index) => this.iccProfiles.of(monitor, index)));
    this.scale = this.x.actor.config.globalScale ?? (await findScale(settings, resources));
    this.windowManager = windowManager;
    this.composited = compositor !== 0;
    this.iconTheme = String(settings.get('Net/IconThemeName') ?? '') || null;
    this.monitors = found.map((monitor, index) =>
      describeMonitor(monitor, monitor.name ?? 'screen', index, windowManager?.workAreas ?? []),
    );
    return {
      monitors: this.monitors.map((monitor, index) => ({ ...monitor, iccProfile: profiles[index] })),
      scale: this.scale,
      composited: this.composited,
      windowManagerSupports: windowManager?.supports ?? null,
    };
  }

  /** Without RandR, or with every monitor off, the root window stands in. */
  private async findMonitors(): Promise<RandrMonitor[]> {
    const { x } = this;
    const monitors = (await this.randr?.monitors(this.atoms.EDID)) ?? [];
    if (monitors.length > 0) return monitors;
    const { widthMm, heightMm } = x.screen;
    const area = rectOfSize((await x.getGeometry(x.root)) ?? x.screen);
    return [{ nameAtom: 0, name: null, area, widthMm, heightMm, output: undefined }];
  }

  private async readSettings(): Promise<{ settings: XSettings; resources: string }> {
    const { x, atoms } = this;
    const [owner, resources] = await Promise.all([
      x.getSelectionOwner(this.selections.settings),
      getText(x, x.screen.firstRoot, Predefined.RESOURCE_MANAGER),
    ]);
    if (owner && owner !== x.root)
      x.changeWindowAttributes(owner, { eventMask: EventMask.propertyChange | EventMask.structureNotify });
    this.settingsWindow = owner;
    const settings = owner ? await getProperty(x, owner, atoms._XSETTINGS_SETTINGS) : null;
    return { settings: parseXSettings(settings?.data ?? Buffer.alloc(0)), resources: resources ?? '' };
  }
}
