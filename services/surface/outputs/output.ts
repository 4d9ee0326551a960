import { isDeepStrictEqual } from 'node:util';
import { WlOutput, WlOutputMode } from '#protocols/wayland';
import type { Rect } from '#shared/geometry/rect';
import type { OutputPlace } from '#shared/messages/desktop';
import type { Monitor } from '#shared/messages/screen';
import type { Client } from '#shared/wayland/client';
import type { NewId } from '#shared/wayland/resource';
import type { Global, WaylandHost } from '#shared/wayland/wayland-host';
import type { Surface } from '../core/surface';
import { Signal } from '#shared/signal';
import type { ScreenState } from './screen-state';
import { logicalAreaOf } from './logical-areas';

/** All that clients are told of a monitor. */
export interface OutputDetails extends Omit<Monitor, 'workArea' | 'xineramaIndex' | 'area'> {
  readonly logicalArea: Rect;
  readonly scale: number;
}

export function descriptionOf({ make, model, name }: OutputDetails): string {
  return make === 'unknown' ? name : `${make} ${model} (${name})`;
}

/** One monitor's `wl_output` global. */
class OutputGlobal {
  readonly resources = new Set<Output>();
  readonly surfaces = new Set<Surface>();
  private readonly global: Global;

  constructor(
    host: WaylandHost,
    readonly key: number,
    public details: OutputDetails,
    readonly bindingChanged: Signal<[Output]>,
  ) {
    this.global = host.offer(Output, (id) => new Output(id, this), { key });
  }

  boundBy(client: Client): Output[] {
    return [...this.resources].filter((output) => output.client === client);
  }

  /** The protocol has a global keep its name for life. */
  update(changed: OutputDetails): void {
    const details = { ...changed, name: this.details.name };
    if (isDeepStrictEqual(details, this.details)) return;
    this.details = details;
    for (const output of this.resources) output.describe();
  }

  setShown(surface: Surface, shown: boolean): void {
    if (shown === this.surfaces.has(surface)) return;
    if (shown) this.surfaces.add(surface);
    else this.surfaces.delete(surface);
    for (const output of this.boundBy(surface.client)) {
      if (shown) surface.sendEnter(output);
      else surface.sendLeave(output);
    }
  }

  listFirst(): void {
    this.global.listFirst();
  }

  withdraw(): void {
    for (const surface of this.surfaces) this.setShown(surface, false);
    this.global.withdraw();
  }
}

export class Output extends WlOutput {
  /** Before the `done` of each change, for extensions to add their part. */
  readonly describing = new Signal();

  constructor(
    id: NewId,
    private readonly global: OutputGlobal,
  ) {
    super(id);
    global.resources.add(this);
    global.bindingChanged.emit(this);
    this.describe(true);
    for (const surface of global.surfaces) if (surface.client === this.client) surface.sendEnter(this);
  }

  get details(): OutputDetails {
    return this.global.details;
  }

  describe(first = false): void {
    const { logicalArea, widthMm, heightMm, subpixel, make, model, transform, mode, scale, name } =
      this.details;
    this.sendGeometry(logicalArea.x, logicalArea.y, widthMm, heightMm, subpixel, make, model, transform);
    this.sendMode(
      WlOutputMode.current | (mode.preferred ? WlOutputMode.preferred : 0),
      mode.width,
      mode.height,
      mode.refresh,
    );
    this.sendScale(scale);
    if (first) this.sendName(name);
    this.sendDescription(descriptionOf(this.details));
    this.describing.emit();
    this.sendDone();
  }

  protected override cleanUp(): void {
    this.global.resources.delete(this);
    this.global.bindingChanged.emit(this);
  }
}

/** Keeps one `wl_output` for each monitor, and tells surfaces which they are on. */
export class Outputs {
  /** A `wl_output` has been bound or has ended. */
  readonly bindingChanged = new Signal<[Output]>();
  /** A surface is shown at an area of the root window. */
  readonly surfacePlaced = new Signal<[Surface, Rect]>();
  private readonly globals = new Map<number, OutputGlobal>();
  private lastKey = 0;
  private idsAreStale = false;

  constructor(
    private readonly host: WaylandHost,
    private readonly screen: ScreenState,
  ) {
    screen.changed.listen(() => this.update());
    host.actor.onReplaced('window-manager-bridge', () => (this.idsAreStale = true));
  }

  get places(): OutputPlace[] {
    return this.screen.monitors.map(({ id, name, area, transform, xineramaIndex }) => ({
      key: this.globals.get(id)?.key ?? 0,
      area,
      scale: this.screen.scaleOn(name),
      transform,
      xineramaIndex,
    }));
  }

  get bindings(): Output[] {
    return [...this.globals.values()].flatMap(({ resources }) => [...resources]);
  }

  boundBy(client: Client, monitor: number): Output[] {
    return this.globals.get(monitor)?.boundBy(client) ?? [];
  }

  place(surface: Surface, isOn: (monitor: Monitor) => boolean): void {
    for (const monitor of this.screen.monitors)
      this.globals.get(monitor.id)?.setShown(surface, isOn(monitor));
  }

  /**
   * A new bridge may be on another display. Outputs pass to the monitors of the same name there, or else one passes
   * to the primary: a new output is of no use to a client at once, and Qt hides its windows while it has none.
   */
  private handOver(monitors: readonly Monitor[]): void {
    const former = new Set(this.globals.values());
    this.globals.clear();
    const pass = (global: OutputGlobal | undefined, { id }: Monitor): unknown =>
      global && former.delete(global) && this.globals.set(id, global);
    for (const monitor of monitors)
      pass(
        [...former].find(({ details }) => details.name === monitor.name),
        monitor,
      );
    if (this.globals.size === 0) pass([...former][0], monitors[0]);
    for (const global of former) global.withdraw();
  }

  /** Adds before it removes, because some clients can't bear a moment without outputs. */
  private update(): void {
    const { screen } = this;
    const { monitors } = screen;
    if (this.idsAreStale) this.handOver(monitors);
    this.idsAreStale = false;
    for (const { id, name, make, model, area, widthMm, heightMm, subpixel, transform, mode } of monitors) {
      const scale = screen.scaleOn(name);
      const logicalArea = logicalAreaOf({ area, scale }, this.places);
      const scaled = { logicalArea, scale: Math.ceil(screen.clientScale(scale)) };
      const details = { id, name, make, model, widthMm, heightMm, subpixel, transform, mode, ...scaled };
      const global = this.globals.get(id);
      if (global) global.update(details);
      else this.globals.set(id, new OutputGlobal(this.host, ++this.lastKey, details, this.bindingChanged));
    }
    // Toolkits take the first output for the primary.
    this.globals.get(monitors[0].id)?.listFirst();
    for (const [id, global] of this.globals) {
      if (monitors.some((monitor) => monitor.id === id)) continue;
      global.withdraw();
      this.globals.delete(id);
    }
  }
}
