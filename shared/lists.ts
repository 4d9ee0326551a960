/** Empties a list that is filled again for each event. Setting `length` calls into V8's runtime, which is slow. */
export function empty(list: unknown[]): void {
  while (list.length > 0) list.pop();
}
