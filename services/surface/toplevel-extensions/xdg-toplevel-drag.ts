import {
  XdgToplevelDragManagerV1,
  XdgToplevelDragManagerV1Error,
  XdgToplevelDragV1,
  XdgToplevelDragV1Error,
} from '#protocols/xdg-toplevel-drag-v1';
import { link, serve } from '#shared/actor/messaging';
import { origin, type Point } from '#shared/geometry/rect';
import { toplevelDragReports, toplevelDragRequests } from '#shared/messages/drag';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import type { Handle, Ref } from '#shared/wire/ref';
import type { Context } from '../context';
import type { ToplevelResource } from '../roles/xdg-shell/xdg-toplevel';
import type { Toplevel } from '../shell/toplevel';

/** Moves a torn-off tab or dock with a drag, which selection runs. */
class ToplevelDrag extends XdgToplevelDragV1 {
  /** Null unless the drag is under way. */
  private pointer: Point | null = null;
  private attached: Toplevel | null = null;
  /** From the corner of the toplevel's geometry to the pointer, in surface units. */
  private offset = origin;
  private stopWatching = (): void => {};

  constructor(
    id: NewId,
    private readonly onDestroy: () => void,
    private readonly onGone: () => void,
  ) {
    super(id);
  }

  override destroy(): void {
    this.onDestroy();
  }

  attach({ window }: ToplevelResource, x: number, y: number): void {
    if (this.attached && this.attached !== window)
      throw new ProtocolError(this, XdgToplevelDragV1Error.toplevelAttached, 'another toplevel is attached');
    this.stopWatching();
    this.stopWatching = window.unmapped.listen(() => this.detach());
    this.attached = window;
    this.offset = { x, y };
    if (this.pointer) this.moved(this.pointer);
  }

  moved(pointer: Point): void {
    const { offset, attached } = this;
    const along = (axis: keyof Point): number =>
      pointer[axis] - Math.round(offset[axis] * (attached?.scale ?? 1));
    this.pointer = pointer;
    attached?.carryTo({ x: along('x'), y: along('y') });
  }

  ended(): void {
    this.pointer = null;
    this.detach();
  }

  protected override cleanUp(): void {
    this.ended();
    this.onGone();
  }

  private detach(): void {
    this.stopWatching();
    this.attached?.carryTo(null);
    this.attached = null;
  }
}

export function offerToplevelDrag({ host, actor }: Context): void {
  const selection = link(actor, toplevelDragRequests);
  const bySource = new Map<Handle, ToplevelDrag>();
  actor.gauge('toplevelDrags', () => bySource.size);
  actor.onReplaced('selection', () => bySource.forEach((drag) => drag.ended()));
  serve(actor, toplevelDragReports, {
    dragMoved: (source, pointer) => bySource.get(source)?.moved(pointer),
    dragEnded: (source) => bySource.get(source)?.ended(),
  });

  class Manager extends XdgToplevelDragManagerV1 {
    getXdgToplevelDrag(id: NewId, source: Ref): XdgToplevelDragV1 {
      if (bySource.has(source.handle))
        throw new ProtocolError(
          this,
          XdgToplevelDragManagerV1Error.invalidSource,
          'the source already has a toplevel drag',
        );
      const drag: ToplevelDrag = new ToplevelDrag(
        id,
        () => selection.unfollowSource(source, drag.ref),
        () => bySource.delete(source.handle),
      );
      bySource.set(source.handle, drag);
      selection.followSource(source, this.ref);
      return drag;
    }
  }
  host.offer(Manager, (id) => new Manager(id));
}
