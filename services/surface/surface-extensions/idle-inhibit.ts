import { ZwpIdleInhibitManagerV1, ZwpIdleInhibitorV1 } from '#protocols/idle-inhibit-v1';
import { link } from '#shared/actor/messaging';
import { desktopFacts, type DesktopFacts } from '#shared/messages/desktop';
import { idleness, Inhibition, type Idleness } from '#shared/messages/idle';
import type { NewId } from '#shared/wayland/resource';
import type { Context } from '../context';
import type { Surface } from '../core/surface';
import { shellWindows } from '../shell/shell-window';

/** X doesn't say what is covered, so an inhibitor counts while its surface is shown. */
class Inhibitors {
  /** How many inhibitors each surface has. */
  private readonly counts = new Map<Surface, number>();
  private readonly bridge: Idleness;
  private readonly facts: DesktopFacts;
  private inhibition = Inhibition.none;
  private updateIsDue = false;

  constructor(private readonly context: Context) {
    const { actor } = context;
    this.bridge = link(actor, idleness);
    this.facts = link(actor, desktopFacts);
    actor.onReplaced('desktop', () => this.updateSoon());
    actor.gauge('idleInhibitors', () => this.counts.size);
    context.windowChanged.listen(() => {
      if (this.counts.size > 0) this.updateSoon();
    });
    actor.onReplaced('window-manager-bridge', () => {
      this.inhibition = Inhibition.none;
      this.updateSoon();
    });
  }

  count(surface: Surface, change: 1 | -1): void {
    const count = (this.counts.get(surface) ?? 0) + change;
    if (count > 0) this.counts.set(surface, count);
    else this.counts.delete(surface);
    this.updateSoon();
  }

  /** Once for each batch of requests, so that swapping one inhibitor for another runs no command. */
  private updateSoon(): void {
    if (this.updateIsDue) return;
    this.updateIsDue = true;
    this.context.actor.defer(() => {
      this.updateIsDue = false;
      const inhibition: Inhibition = [...this.counts.keys()].reduce(
        (most: Inhibition, surface) => Math.max(most, this.inhibitionBy(surface)),
        Inhibition.none,
      );
      if (inhibition !== this.inhibition) this.bridge.setInhibition((this.inhibition = inhibition));
      if (!this.context.actor.isAbsent('desktop'))
        this.facts.setIdleInhibited(inhibition !== Inhibition.none);
    });
  }

  private inhibitionBy(surface: Surface): Inhibition {
    const window = shellWindows.of(surface.root)?.window;
    if (!window?.visible || !window.shows(surface)) return Inhibition.none;
    return this.context.hasFocus(surface.clientId) ? Inhibition.focused : Inhibition.visible;
  }
}

class Inhibitor extends ZwpIdleInhibitorV1 {
  constructor(
    id: NewId,
    private readonly surface: Surface,
    private readonly inhibitors: Inhibitors,
  ) {
    super(id);
    inhibitors.count(surface, 1);
    surface.hintGameOrVideo(this, true);
  }

  protected override cleanUp(): void {
    this.inhibitors.count(this.surface, -1);
    this.surface.hintGameOrVideo(this, false);
  }
}

class Manager extends ZwpIdleInhibitManagerV1 {
  constructor(
    id: NewId,
    private readonly inhibitors: Inhibitors,
  ) {
    super(id);
  }

  createInhibitor(id: NewId, surface: Surface): ZwpIdleInhibitorV1 {
    return new Inhibitor(id, surface, this.inhibitors);
  }
}

export function offerIdleInhibit(context: Context): void {
  const inhibitors = new Inhibitors(context);
  context.host.offer(Manager, (id) => new Manager(id, inhibitors));
}
