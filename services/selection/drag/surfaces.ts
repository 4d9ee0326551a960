import type { Point } from '#shared/geometry/rect';
import { areaOf } from '#shared/geometry/region';
import type { DragGrabs } from '#shared/messages/drag';
import { targetAt, type WindowScene } from '#shared/messages/window-scene';
import type { WaylandHost } from '#shared/wayland/wayland-host';
import type { ClientId, Ref } from '#shared/wire/ref';
import type { DataDevices } from '../wayland/data-device';

/** Our X windows and the surfaces in them. Points are in the window: a scene's own position lags behind a move. */
export class Surfaces {
  readonly scenes = new Map<number, WindowScene | null>();
  /** By seat, how many surfaces take a drag to be over them. */
  private readonly hovered = new Map<number | null, number>();

  constructor(
    readonly host: WaylandHost,
    readonly devices: DataDevices,
    private readonly grabs: DragGrabs,
  ) {
    host.actor.gauge('scenes', () => this.scenes.size);
  }

  /** Keeps the pointer from entering any surface. Returns how to end that, after the events so far have gone out. */
  lendPointer(seat: number | null): () => void {
    const count = (change: number): void => {
      const before = this.hovered.get(seat) ?? 0;
      this.hovered.set(seat, before + change);
      if (before === 0 || before + change === 0) this.grabs.dragHovers(seat, change > 0);
    };
    count(1);
    return () => setImmediate(count, -1);
  }

  hasWindow(client: ClientId): boolean {
    return [...this.scenes.values()].some((scene) => scene?.surface.clientId === client);
  }

  /** A tool such as wl-copy shows one pixel for a moment, only to get the focus. */
  hasLastingWindow(client: ClientId): boolean {
    return [...this.scenes.values()].some(
      (scene) => scene?.surface.clientId === client && scene.targets.some(({ region }) => areaOf(region) > 1),
    );
  }

  /** The surface that takes a drag at that point of `window`. */
  at(window: number, { x, y }: Point): Ref | null {
    const scene = this.scenes.get(window);
    return scene?.isAndroid === false ? (targetAt(scene, x, y)?.surface ?? null) : null;
  }

  positionIn(window: number, surface: Ref, { x, y }: Point): Point | null {
    const scene = this.scenes.get(window);
    const target = scene?.targets.find((candidate) => candidate.surface.handle === surface.handle);
    if (!scene || !target) return null;
    return { x: x / scene.scale - target.x, y: y / scene.scale - target.y };
  }
}
