import type { ZwpTabletSeatV2 } from '#protocols/tablet-v2';
import { Signal } from '#shared/signal';
import type { ClientId } from '#shared/wire/ref';
import type { Device } from '../x/devices';
import type { XiEvent } from '../x/xi-event';
import { Pen, type TabletContext } from './pen';

/** The pens among a seat's devices. For a client that knows no tablets, they are just the pointer. */
export class Tablets {
  readonly bindings = new Set<ZwpTabletSeatV2>();
  readonly unplugging = new Signal<[Pen]>();
  private readonly pens = new Map<number, Pen>();

  constructor(private readonly context: TabletContext) {}

  welcome(binding: ZwpTabletSeatV2): void {
    this.bindings.add(binding);
    for (const pen of this.pens.values()) pen.announce(binding);
  }

  follow(devices: readonly Device[]): void {
    for (const [id, pen] of this.pens) {
      if (devices.some((device) => device.id === id && device.name === pen.name)) continue;
      this.unplugging.emit(pen);
      this.pens.delete(id);
      pen.remove();
    }
    for (const device of devices) {
      if (this.pens.has(device.id) || !this.isPen(device)) continue;
      const pen = new Pen(this.context, device);
      this.pens.set(device.id, pen);
      for (const binding of this.bindings) pen.announce(binding);
    }
  }

  penFor(device: number, client: ClientId): Pen | undefined {
    const pen = this.pens.get(device);
    return pen?.tools.of(client).length ? pen : undefined;
  }

  readAxes(event: XiEvent): void {
    this.pens.get(event.source)?.readAxes(event);
  }

  /** Drivers give a tablet's button pad the axes of its pen. */
  private isPen({ kind, name, axes }: Device): boolean {
    const pressure = this.context.atoms['Abs Pressure'];
    const senses = axes.some(({ label, min, max }) => label === pressure && max > min);
    return senses && axes[0].absolute && kind === 'other' && !/\bpad\b/i.test(name);
  }
}
