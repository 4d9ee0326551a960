import { isDeepStrictEqual } from 'node:util';
import type { Actor } from '#shared/actor/actor';
import type { Size } from '#shared/geometry/rect';
import type { WmCapabilities } from './capabilities';
import { floating, sameStates, type ToplevelStates } from './sizing';

export interface ToplevelConfiguration extends ToplevelStates {
  readonly size: Size;
  readonly bounds: Size;
  readonly constrainedEdges: number;
  readonly activated: boolean;
  readonly resizing: boolean;
  readonly suspended: boolean;
  readonly capabilities: WmCapabilities;
}

export interface Configurable {
  /** Null before the initial commit. `resized` is false for a size that the client chose itself. */
  takeState(): { readonly configuration: ToplevelConfiguration; readonly resized: boolean } | null;
  /** `onCommit` must run if a commit answers this very configure. */
  send(
    configuration: ToplevelConfiguration,
    before: ToplevelConfiguration | null,
    onCommit: () => void,
  ): void;
}

/** Qt reads callbacks and configures on two threads, so their order alone is not enough. */
const headStartMilliseconds = 20;

/** Decides when a toplevel needs a configure, and knows how far its client has followed them. */
export class ConfigureSequence {
  /** Those of the last configure that a commit answered. */
  drawnStates = floating;
  private lastSent: ToplevelConfiguration | null = null;
  private due: 'no' | 'ifChanged' | 'always' = 'no';
  private held = false;
  /** Counts of the configures that changed the size or the states. */
  private changes = { sent: 0, drawn: 0 };

  constructor(
    private readonly actor: Actor,
    private readonly toplevel: Configurable,
  ) {}

  get drewLastChange(): boolean {
    return this.changes.drawn === this.changes.sent && this.due === 'no';
  }

  /** Sends one configure for all that changes in this turn. */
  sendSoon(always: boolean): void {
    if (this.due === 'no' || this.held) this.actor.defer(() => this.send());
    if (this.due !== 'always') this.due = always ? 'always' : 'ifChanged';
  }

  /** Keeps back configures that the client has not asked for, until just after the result is called. */
  hold(): () => void {
    const release = (): void => {
      this.held = false;
      this.actor.turn(() => this.send());
    };
    this.held = true;
    return () => void setTimeout(release, headStartMilliseconds);
  }

  forget(): void {
    this.lastSent = null;
    this.drawnStates = floating;
    this.changes = { sent: 0, drawn: 0 };
  }

  private send(): void {
    const { lastSent, changes } = this;
    const always = this.due === 'always';
    if (this.due === 'no' || (this.held && !always)) return;
    this.due = 'no';
    const state = this.toplevel.takeState();
    if (!state) return;
    const { configuration, resized } = state;
    const changesSize = resized || (lastSent !== null && !sameStates(lastSent, configuration));
    const sameButForSize = isDeepStrictEqual({ ...lastSent, size: null }, { ...configuration, size: null });
    if (!always && !changesSize && sameButForSize) return;
    const change = changesSize ? ++changes.sent : changes.sent;
    this.lastSent = configuration;
    this.toplevel.send(configuration, lastSent, () => {
      changes.drawn = change;
      this.drawnStates = configuration;
    });
  }
}
