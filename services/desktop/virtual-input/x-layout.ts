import { setTimeout as sleep } from 'node:timers/promises';
import { nowMilliseconds } from '#shared/clock';
import type { XConnection } from '#shared/x/connection';
import { XExtension } from '#shared/x/extension';
import { bool, bytes, card16, card32, card8, detail, list, pad, request } from '#shared/x/layout';

const getKeyboardMapping = request(
  101,
  { first: card8, count: card8 },
  { perKey: detail, _: pad(24), keysyms: bytes() },
);
const changeKeyboardMapping = request(100, {
  count: detail,
  first: card8,
  perKey: card8,
  _: pad(2),
  keysyms: list(card32, 0),
});
const xkbRequests = {
  useExtension: request(0, { major: card16, minor: card16 }, {}),
  getState: request(
    4,
    { device: card16 },
    { modifiers: card8, _baseAndLatched: pad(2), locked: card8, group: card8 },
  ),
  lockModifiers: request(5, { device: card16, affected: card8, locked: card8, setsGroup: bool, _: pad(7) }),
};
const coreKeyboard = 0x100;
const [firstKeycode, keycodeCount] = [8, 248];
const capsLock = 2;
/**
 * A program reads the layout when it handles a key, and nothing tells us when it has. So a borrowed keycode keeps its
 * meaning this long after its last use.
 */
const readingMs = 250;

interface Keys {
  /** The first keycode of each keysym in the first group, without and with Shift. */
  readonly keycodes: readonly ReadonlyMap<number, number>[];
  /** The keycodes that mean nothing. */
  readonly unused: readonly number[];
}

export interface KeyboardState extends Keys {
  readonly modifiers: number;
  readonly capsLocked: boolean;
  readonly group: number;
}

/** The user's keyboard layout in X, and the unused keycodes that we borrow for keysyms that it lacks. */
export class XLayout {
  /** Least recently used first. */
  private readonly borrowed = new Map<number, { keysym: number; usedAt: number }>();
  /** The layout is fetched for each key, since anyone may change it, but it is seldom news. */
  private known: (Keys & { readonly keysyms: Buffer }) | null = null;
  private returnTimer: NodeJS.Timeout | undefined;

  static async open(x: XConnection, isDown: (keycode: number) => boolean): Promise<XLayout> {
    const xkb = await XExtension.open(x, 'XKEYBOARD');
    await xkb?.ask(xkbRequests.useExtension, { major: 1, minor: 0 });
    return new XLayout(x, xkb, isDown);
  }

  private constructor(
    private readonly x: XConnection,
    private readonly xkb: XExtension | null,
    private readonly isDown: (keycode: number) => boolean,
  ) {
    x.actor.gauge('borrowedKeycodes', () => this.borrowed.size);
    x.actor.onStop(async () => {
      if (this.borrowed.size > 0) await sleep(readingMs);
      this.giveBack();
      await x.sync();
    });
  }

  async read(): Promise<KeyboardState> {
    const [state, reply] = await Promise.all([
      this.xkb?.ask(xkbRequests.getState, { device: coreKeyboard }),
      this.x.ask(getKeyboardMapping.pack({ first: firstKeycode, count: keycodeCount })),
    ]);
    const { perKey, keysyms } = reply
      ? getKeyboardMapping.unpack(reply)
      : { perKey: 0, keysyms: Buffer.alloc(0) };
    if (!this.known?.keysyms.equals(keysyms)) this.known = { keysyms, ...this.sortKeys(keysyms, perKey) };
    const { modifiers = 0, locked = 0, group = 0 } = state ?? {};
    const { keycodes, unused } = this.known;
    return { modifiers, capsLocked: (locked & capsLock) !== 0, group, keycodes, unused };
  }

  setCapsLock(on: boolean): void {
    this.xkb?.send(xkbRequests.lockModifiers, {
      device: coreKeyboard,
      affected: capsLock,
      locked: on ? capsLock : 0,
      setsGroup: false,
    });
  }

  /** A keycode that gives `keysym` at every level and in every group. Null if there is none to spare. */
  async borrow(keysym: number, { unused }: KeyboardState): Promise<number | null> {
    const loans = [...this.borrowed];
    const same = loans.find(([keycode, loan]) => loan.keysym === keysym && !unused.includes(keycode))?.[0];
    const keycode = same ?? unused.at(-1) ?? loans.find(([keycode]) => !this.isDown(keycode))?.[0];
    if (keycode === undefined) return null;
    const earlier = this.borrowed.get(keycode);
    clearTimeout(this.returnTimer);
    if (earlier && !same) await sleep(Math.max(0, earlier.usedAt + readingMs - nowMilliseconds()));
    if (!same) this.assign(keycode, keysym);
    this.borrowed.delete(keycode);
    this.borrowed.set(keycode, { keysym, usedAt: nowMilliseconds() });
    this.returnSoon();
    return keycode;
  }

  private sortKeys(keysyms: Buffer, perKey: number): Keys {
    const keycodes = [new Map<number, number>(), new Map<number, number>()] as const;
    const unused: number[] = [];
    // Keycode 8 is evdev's 0, which programs ignore.
    for (let index = 1; perKey > 1 && index < keycodeCount; index++) {
      const keycode = firstKeycode + index;
      const row = keysyms.subarray(index * perKey * 4, (index + 1) * perKey * 4);
      const plain = row.readUInt32LE(0);
      if (!row.some(Boolean)) unused.push(keycode);
      else if (!this.borrowed.has(keycode))
        [plain, row.readUInt32LE(4) || plain].forEach((keysym, level) => {
          if (!keycodes[level].has(keysym)) keycodes[level].set(keysym, keycode);
        });
    }
    return { keycodes, unused };
  }

  private returnSoon(): void {
    this.returnTimer = setTimeout(() => {
      if ([...this.borrowed.keys()].some(this.isDown)) this.returnSoon();
      else this.giveBack();
    }, readingMs);
  }

  private giveBack(): void {
    for (const keycode of this.borrowed.keys()) this.assign(keycode, 0);
    this.borrowed.clear();
  }

  private assign(keycode: number, keysym: number): void {
    this.x.send(
      changeKeyboardMapping.pack({ count: 1, first: keycode, perKey: 2, keysyms: [keysym, keysym] }),
    );
  }
}
