import type { WaylandHost } from '#shared/wayland/wayland-host';

/** Asks a client whether it is alive. One question is open at a time, and its answer serves all who asked. */
export class Pings {
  private serial: number | null = null;
  private readonly waiting = new Map<object, () => void>();

  constructor(
    private readonly host: WaylandHost,
    private readonly send: (serial: number) => void,
  ) {}

  ping(asker: object, onPong: () => void): void {
    this.waiting.set(asker, onPong);
    if (this.serial === null) this.send((this.serial = this.host.nextSerial()));
  }

  pong(serial: number): void {
    if (serial !== this.serial) return;
    this.serial = null;
    this.waiting.forEach((onPong) => onPong());
    this.waiting.clear();
  }
}
