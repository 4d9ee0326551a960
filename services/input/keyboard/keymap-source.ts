import type { Context } from '../context';
import type { MasterPair } from '../seat/master-pair';
import type { KeyRange } from '../x/xkb';
import { ClientKeymap, evdevNumbersFor, keyNamesOf, patchKeymap, type KeyNumbers } from './keymap-text';

const allKeys: KeyRange = { first: 8, count: 248 };
const mostPatchedKeys = 8;
const quietMs = 250;

/**
 * The X server's keymap for a seat. Reading all of it takes longer than `xdotool type` leaves a
 * spare key mapped, so a change of a few keys is read by itself, and the whole when things are quiet.
 */
export class KeymapSource {
  /** Whether `refresh` has something to do. */
  outdated = true;
  private whole: { text: string; names: Map<number, string>; numbers: KeyNumbers } | null = null;
  private readonly patches = new Map<number, number[]>();
  private quietTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly context: Pick<Context, 'actor' | 'xkbCursor'>,
    private readonly devices: MasterPair,
    private readonly publish: (keymap: ClientKeymap) => void,
  ) {}

  /** `keys` is null if more than keysyms has changed. */
  changed(keys: KeyRange | null): void {
    this.outdated = true;
    clearTimeout(this.quietTimer);
    if (keys && keys.count <= mostPatchedKeys && this.whole && this.devices.isCore) {
      const { xkbCursor } = this.context;
      this.patch(keys, xkbCursor.keysyms(xkbCursor.askKeysyms(keys.first, keys.count)), () => true);
      this.quietTimer = setTimeout(() => this.changed(null), quietMs);
    } else {
      this.whole = null;
      this.context.actor.defer(() => this.refresh());
    }
  }

  refresh(): void {
    if (!this.outdated) return;
    this.outdated = false;
    if (!this.whole) this.readWhole();
    if (!this.whole) return;
    const { text, names, numbers } = this.whole;
    this.publish(new ClientKeymap(patchKeymap(text, names, this.patches), numbers));
  }

  private readWhole(): void {
    const { xkbCursor } = this.context;
    const request = this.devices.isCore ? xkbCursor.askKeysyms(allKeys.first, allKeys.count) : null;
    const text = xkbCursor.keymap(this.devices.keyboard);
    const keysyms = request === null ? null : xkbCursor.keysyms(request);
    if (text === null) return;
    const names = keyNamesOf(text);
    this.whole = { text, names, numbers: evdevNumbersFor(names, () => xkbCursor.evdevKeymap() ?? '') };
    this.patches.clear();
    // Spare keys often have no name, and xkbcommon leaves those out.
    if (keysyms) this.patch(allKeys, keysyms, (keycode) => !names.has(keycode));
  }

  private patch(
    { first, count }: KeyRange,
    keysyms: Uint32Array,
    wanted: (keycode: number) => boolean,
  ): void {
    const perKey = keysyms.length / count;
    for (let index = 0; index < count && perKey >= 2; index++) {
      if (wanted(first + index))
        this.patches.set(first + index, [keysyms[index * perKey], keysyms[index * perKey + 1]]);
    }
  }
}
