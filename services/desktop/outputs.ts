import type { OutputPlace } from '#shared/messages/desktop';
import { Signal } from '#shared/signal';
import type { WaylandHost } from '#shared/wayland/wayland-host';
import type { ClientId, Handle, Ref } from '#shared/wire/ref';

/** The monitors and clients' `wl_output` objects, as surface reports them. */
export class Outputs {
  readonly changed = new Signal();
  readonly known: Promise<void>;
  places: readonly OutputPlace[] = [];
  private readonly bindings = new Map<Handle, Ref>();
  private becomeKnown = (): void => {};

  constructor({ actor }: WaylandHost) {
    this.known = new Promise((resolve) => (this.becomeKnown = resolve));
    actor.gauge('outputs', () => this.bindings.size);
  }

  /** Undefined once the monitor has gone. */
  placeOf(output: Ref | null): OutputPlace | undefined {
    return this.places.find(({ key }) => key === output?.key);
  }

  /** That of the primary, for no output or one that has gone. */
  scaleOf(output: Ref | null): number {
    return (this.placeOf(output) ?? this.places[0]).scale;
  }

  boundBy(client: ClientId, isWanted: (place: OutputPlace) => boolean): Ref[] {
    const keys = this.places.filter(isWanted).map(({ key }) => key);
    return [...this.bindings.values()].filter(
      ({ clientId, key }) => clientId === client && keys.includes(key),
    );
  }

  isBound({ handle }: Ref): boolean {
    return this.bindings.has(handle);
  }

  setPlaces(places: readonly OutputPlace[]): void {
    this.places = places;
    this.becomeKnown();
    this.changed.emit();
  }

  bound(output: Ref): void {
    this.bindings.set(output.handle, output);
    this.changed.emit();
  }

  released({ handle }: Ref): void {
    this.bindings.delete(handle);
  }
}

interface OutputVisitor {
  sendOutputEnter(output: Ref): void;
  sendOutputLeave(output: Ref): void;
}

/** The outputs that one object has been told it is on. */
export class OutputPresence {
  private entered: readonly Ref[] = [];

  constructor(
    private readonly outputs: Outputs,
    private readonly visitor: OutputVisitor & Ref,
  ) {}

  /** Returns whether there was news. */
  update(isOn: (place: OutputPlace) => boolean): boolean {
    const { outputs, visitor, entered: before } = this;
    const now = (this.entered = outputs.boundBy(visitor.clientId, isOn));
    const left = before.filter((output) => !now.includes(output) && outputs.isBound(output));
    const entered = now.filter((output) => !before.includes(output));
    for (const output of left) visitor.sendOutputLeave(output);
    for (const output of entered) visitor.sendOutputEnter(output);
    return left.length + entered.length > 0;
  }
}
