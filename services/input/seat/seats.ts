import type { Ref } from '#shared/wire/ref';
import { keymapNotify } from '#shared/x/events';
import type { Context } from '../context';
import { DeviceUse, type Device } from '../x/devices';
import { XiType, type XiEvent } from '../x/xi-event';
import { allDevices } from '../x/xinput';
import { Seat } from './seat';

/** A seat for each pair of XInput master devices, as they come and go. */
export class Seats {
  /** Settles once the first seats are offered and know their keyboards' settings. */
  readonly ready: Promise<void>;
  private readonly seats = new Map<number, Seat>();
  private readonly byMaster: (Seat | undefined)[] = [];
  /** In the order of their ids, from 1, those that are unplugged included. */
  private readonly everySeat: Seat[] = [];

  constructor(private readonly context: Context) {
    const { actor, host, x, xi, windows } = context;
    xi.onEvent((event) => this.handle(event));
    xi.selectEvents(x.root, allDevices, [
      XiType.hierarchyChanged,
      XiType.deviceChanged,
      XiType.propertyChanged,
    ]);
    this.ready = new Promise((resolve) => {
      xi.queryDevices((devices) => {
        this.follow(devices);
        resolve(x.sync());
        if (!x.isRemote) return;
        // The keymaps' round trips then overlap that one.
        x.flush();
        for (const seat of this.all()) seat.keyFeed.keymap.refresh();
      });
    });
    x.onRawEvent(keymapNotify, (bytes, at) => {
      for (const seat of this.all()) seat.focus.noteKeysDown(bytes.subarray(at, at + 32));
    });
    x.on('KeyPress', (event) => {
      const window = event.synthetic && windows.get(event.window);
      if (window) this.core?.keyFeed.handleSentKey(event, window);
    });
    windows.onChange((window) => this.all().forEach((seat) => seat.windowChanged(window)));
    host.onClientDrained(() => this.all().forEach((seat) => seat.pointer.update(true)));
    host.onClientGone((client) => this.all().forEach((seat) => seat.popupGrab.release(client)));
    actor.gauge('grabs', () =>
      this.sum((seat) => seat.devices.pointerGrabs.count + seat.devices.keyboardGrabs.count),
    );
    actor.gauge('constraints', () => this.sum((seat) => seat.constraints.count));
    actor.gauge('touches', () => this.sum((seat) => seat.touch.count));
  }

  /** A seat's id is the `key` of its `wl_seat` and of all that descends from that. */
  get(id: number): Seat | undefined {
    return this.seats.get(id);
  }

  /** The seat of a `wl_seat` or of an object made from one, which may be inert. */
  of({ key }: Ref): Seat {
    return this.everySeat[key - 1];
  }

  /** The one that X's core protocol means. */
  get core(): Seat | undefined {
    return this.all().find(({ devices }) => devices.isCore);
  }

  all(): Seat[] {
    return [...this.seats.values()];
  }

  private sum(count: (seat: Seat) => number): number {
    return this.all().reduce((sum, seat) => sum + count(seat), 0);
  }

  private handle(event: XiEvent): void {
    if (event.type === XiType.propertyChanged) {
      for (const seat of this.all()) seat.scrolling.readDirection(event.device);
    } else if (event.type !== XiType.hierarchyChanged && event.type !== XiType.deviceChanged) {
      this.byMaster[event.device]?.handle(event);
    } else if (event.type === XiType.hierarchyChanged || !event.isSlaveSwitch) {
      this.context.xi.queryDevices((devices) => this.follow(devices));
    }
  }

  private follow(devices: readonly Device[]): void {
    const masters = devices.filter(({ use }) => use === DeviceUse.masterPointer);
    for (const seat of this.all())
      if (!masters.some((master) => seat.devices.isOf(master))) this.remove(seat);
    for (const master of masters) {
      const seat = this.byMaster[master.id] ?? this.add(master);
      seat.setSlaves(
        devices.filter(({ use, attachment }) => use === DeviceUse.slavePointer && attachment === master.id),
      );
    }
  }

  private add(master: Device): Seat {
    const seat = new Seat(
      this.context,
      this.everySeat.length + 1,
      master,
      this.all().map(({ name }) => name),
    );
    this.everySeat.push(seat);
    this.seats.set(seat.id, seat);
    this.byMaster[seat.devices.pointer] = this.byMaster[seat.devices.keyboard] = seat;
    return seat;
  }

  private remove(seat: Seat): void {
    this.seats.delete(seat.id);
    this.byMaster[seat.devices.pointer] = this.byMaster[seat.devices.keyboard] = undefined;
    seat.unplug();
    this.context.toSelection.seatRemoved(seat.id);
  }
}
