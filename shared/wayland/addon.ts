/** A protocol object or a client. It holds its addons, so they go when it does. */
export interface AddonOwner {
  addons: Map<Addon<never, unknown>, unknown> | null;
}

/** Names a piece of state that one module keeps on objects which another defines, as wlroots' addons do. */
export class Addon<Owner extends AddonOwner, State> {
  of(owner: Owner): State | undefined {
    return owner.addons?.get(this) as State | undefined;
  }

  set(owner: Owner, state: State): void {
    (owner.addons ??= new Map()).set(this, state);
  }

  delete(owner: Owner): void {
    owner.addons?.delete(this);
  }
}
