import type { Service } from '#shared/services';
import type { EventQueue } from './event-queue';
import type { ObjectTable, WireObject } from './object-table';

/** The event that ends each kind of object that an actor's replacement can't carry on. Its arguments are all 0. */
const lastEvents: Partial<Record<string, string>> = {
  ext_foreign_toplevel_handle_v1: 'closed',
  ext_image_copy_capture_frame_v1: 'failed',
  ext_workspace_group_handle_v1: 'removed',
  ext_workspace_handle_v1: 'removed',
  zwlr_foreign_toplevel_handle_v1: 'closed',
  zwlr_screencopy_frame_v1: 'failed',
};

/** Whether it descends from an object that the old thread made, such as a toplevel's handle. */
function cannotBeRemade({ history }: WireObject): boolean {
  return !history || history.creation.needs.some(cannotBeRemade);
}

function lastEventOf(object: WireObject): string | undefined {
  const { name } = object.signature;
  return name === 'ext_image_copy_capture_session_v1' && cannotBeRemade(object)
    ? 'stopped'
    : lastEvents[name];
}

/** Without this, a task bar would list every window twice, and a recorder wait for ever. */
export function endLostObjects(objects: ObjectTable, events: EventQueue, service: Service): void {
  const lost = objects
    .all()
    .filter((object) => object.signature.owner === service && !object.isLost && lastEventOf(object));
  // A workspace must go before its group.
  for (const object of lost.toSorted((a, b) => b.signature.name.localeCompare(a.signature.name))) {
    const { events: list } = object.signature;
    const opcode = list.findIndex(({ name }) => name === lastEventOf(object));
    events.send(object.wireId, opcode, (out) => list[opcode].args.forEach(() => out.int(0)));
    object.history = null;
    object.isLost = true;
  }
}
