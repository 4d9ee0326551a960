/** Empties a list that is filled again for each event. Setting `length` calls into V8's runtime, which is slow. */
export function empty(list: unknown[]): void {
  while (list.length > 0) list.pop();
}

/** A new list for objects. V8 takes `[]` to be for small integers, and drops optimized code when it learns better. */
export function objectList<T extends object>(): T[] {
  const list = [null];
  list.pop();
  return list as never[];
}
