import { link, serve } from '#shared/actor/messaging';
import { boundRects, rect, type Rect } from '#shared/geometry/rect';
import { panelReports, panelRequests, type PanelRequests, type Surroundings } from '#shared/messages/panels';
import type { Monitor } from '#shared/messages/screen';
import type { Strut } from '#shared/messages/windows';
import type { Context } from '../../context';
import { arrange, strutFor, withoutStruts, type Tenant } from './arrangement';

export interface Allotment {
  readonly monitor: Monitor;
  readonly bounds: Rect;
  readonly strut: Strut | null;
  readonly underFullscreen: boolean;
}

export interface LayerMember extends Tenant {
  /** False while that is still to be chosen. */
  readonly hasMonitor: boolean;
  /** Undefined if its monitor has gone. */
  findMonitor(): Monitor | undefined;
  allot(allotment: Allotment): void;
  close(): void;
}

/** Arranges all clients' layer surfaces, around each other and around X's panels. */
export class Layers {
  private readonly members = new Set<LayerMember>();
  private readonly bridge: PanelRequests;
  private surroundings: Surroundings | null = null;
  private users = 0;

  constructor(private readonly context: Context) {
    const { actor, screen } = context;
    this.bridge = link(actor, panelRequests);
    actor.gauge('layerSurfaces', () => this.members.size + this.users);
    screen.changed.listen(() => this.arrange());
    actor.onReplaced('window-manager-bridge', () => this.users > 0 && this.bridge.watch(true));
    serve(actor, panelReports, {
      surroundingsChanged: (surroundings) => {
        this.surroundings = this.users > 0 ? surroundings : null;
        this.arrange();
      },
    });
  }

  /** The one that the user is working on. */
  get activeMonitor(): Monitor {
    const { screen } = this.context;
    const active = this.surroundings?.active;
    return active ? screen.monitorAt(active) : screen.monitors[0];
  }

  /** X's panels are watched only while some object of the protocol exists. */
  countUser(change: 1 | -1): void {
    this.users += change;
    if (this.users === Math.max(0, change)) this.bridge.watch(this.users > 0);
    if (this.users === 0) this.surroundings = null;
  }

  add(member: LayerMember): void {
    this.members.add(member);
    this.arrange();
  }

  remove(member: LayerMember): void {
    if (this.members.delete(member)) this.arrange();
  }

  arrange(): void {
    const { screen } = this.context;
    const { surroundings } = this;
    // Until the bridge has said which monitor is active, a member that leaves the choice to us would get the wrong one.
    const isReady = surroundings !== null || screen.monitors.length === 1;
    const placeable = (): LayerMember[] => [...this.members].filter((member) => isReady || member.hasMonitor);
    const lost = placeable().filter((member) => !member.findMonitor());
    for (const member of lost) this.members.delete(member);
    for (const member of lost) member.close();
    const areas = screen.monitors.map(({ area }) => area);
    const root = surroundings?.root ?? areas.reduce(boundRects, rect(0, 0, 1, 1));
    for (const monitor of screen.monitors) {
      const members = placeable().filter((member) => member.findMonitor() === monitor);
      const usable = surroundings ? withoutStruts(monitor.area, surroundings.struts) : monitor.workArea;
      const underFullscreen =
        surroundings?.fullscreen.some((area) => screen.monitorAt(area) === monitor) ?? false;
      for (const [member, slot] of arrange(members, monitor.area, usable, screen.scaleOn(monitor.name)))
        member.allot({
          monitor,
          bounds: slot.bounds,
          strut: strutFor(slot, monitor.area, areas, root),
          underFullscreen,
        });
    }
  }
}
