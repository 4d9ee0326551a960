import { bindRequest, disposeRequest, requestHeader } from '#shared/messages/gateway';
import type { Service } from '#shared/services';
import type { WordWriter } from '#shared/wire/words';
import { limits } from './limits';
import type { ObjectTable, WireObject } from './object-table';

/** A request, kept so that an actor's replacement can be told it again. */
export interface JournalEntry {
  readonly sequence: number;
  /** The objects of the same service that it names. */
  readonly needs: readonly WireObject[];
  /** As it was routed; for a bind, the global's name, since the new actor numbers its globals afresh. */
  readonly request: Int32Array | number;
}

/** How an object came to be, and the `replayed` requests that it got, by what each replaces. */
export interface History {
  readonly creation: JournalEntry;
  readonly changes: Map<string, JournalEntry>;
  /** Of its `counted` requests. */
  count: number;
}

let sequence = 0;

/** Surface is never replaced, so its many objects need no history. */
export function keepsJournal(service: Service): boolean {
  return service !== 'surface' && service !== 'protocol-gateway';
}

export function recordCreation(
  object: WireObject,
  request: JournalEntry['request'],
  needs: readonly WireObject[],
): void {
  object.history = { creation: { sequence: ++sequence, needs, request }, changes: new Map(), count: 0 };
}

/** A null `request` only cancels the earlier one with that key. */
export function recordChange(
  { history }: WireObject,
  key: string,
  request: Int32Array | null,
  needs: readonly WireObject[],
): void {
  history?.changes.delete(key);
  if (request && history && history.changes.size < limits.replayedRequests)
    history.changes.set(key, { sequence: ++sequence, needs, request });
}

/** Writes the requests that make a client's objects in `service` again. `numberOf` gives null for a global that has gone. */
export function replay(
  objects: ObjectTable,
  service: Service,
  numberOf: (name: number) => number | null,
  out: WordWriter,
): void {
  const isAlive = (object: WireObject): boolean => objects.withHandle(object.handle) !== null;
  // An object may have outlived the one that made it, which must then exist again for a moment.
  const wanted = new Set(objects.all().filter(({ signature }) => signature.owner === service));
  for (const { history } of wanted) for (const needed of history?.creation.needs ?? []) wanted.add(needed);
  const steps = [...wanted].flatMap((object) => {
    if (!object.history) return [];
    const changes = isAlive(object)
      ? [...object.history.changes.values()].filter(({ needs }) => needs.every(isAlive))
      : [];
    return [object.history.creation, ...changes].map((entry) => ({ object, ...entry }));
  });
  for (const { object, request } of steps.sort((a, b) => a.sequence - b.sequence)) {
    const number = typeof request === 'number' ? numberOf(request) : null;
    if (typeof request !== 'number') out.append(request, 0, request.length);
    else if (number !== null) writeBind(out, number, object);
  }
  for (const object of wanted)
    if (!isAlive(object)) out.int(requestHeader(disposeRequest, 0, 1)).int(object.handle);
}

export function writeNewId(out: WordWriter, object: WireObject): void {
  out.int(object.handle).int(object.wireId).int(object.key).int(object.version);
}

export function writeBind(out: WordWriter, globalNumber: number, object: WireObject): void {
  const start = out.length;
  writeNewId(out.int(0).int(globalNumber), object);
  out.words[start] = requestHeader(bindRequest, 0, out.length - start - 1);
}
