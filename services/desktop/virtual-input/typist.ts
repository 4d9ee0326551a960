import type { KeyboardState, XLayout } from './x-layout';
import type { XTest } from './xtest';

const shift = 1;
const shiftKeysym = 0xffe1;
/** X's usual modifier bits, and the keysyms of Shift, Control, Alt and Super. */
export const modifierKeysyms = new Map([
  [shift, shiftKeysym],
  [4, 0xffe3],
  [8, 0xffe9],
  [64, 0xffeb],
]);
const shortcutModifiers = 4 | 8 | 64;
/** Caps Lock, Num Lock, AltGr and the like. The client's keymap has already applied them to the keysyms that we get. */
const choosesLevel = (keysym: number): boolean =>
  [0xffe5, 0xffe6, 0xff7f, 0xff7e].includes(keysym) || (keysym >= 0xfe01 && keysym <= 0xfe13);
const isFunction = (keysym: number): boolean => keysym >= 0xfe00 && keysym <= 0xffff;

/** Presses whichever X key gives a keysym. One press must end before the next begins. */
export class Typist {
  constructor(
    private readonly xtest: XTest,
    private readonly layout: XLayout,
  ) {}

  /** Returns the keycode to release, if any. */
  async press(keysym: number): Promise<number | null> {
    const { xtest, layout } = this;
    if (keysym === 0 || choosesLevel(keysym)) return null;
    const state = await layout.read();
    const own = findKey(keysym, state);
    const keycode = own?.keycode ?? (await layout.borrow(keysym, state));
    if (keycode === null) return null;
    const unlocks = state.capsLocked && !isFunction(keysym);
    if (unlocks) layout.setCapsLock(false);
    if (own?.shiftKey) xtest.hold('key', own.shiftKey, true);
    xtest.hold('key', keycode, true);
    if (own?.shiftKey) xtest.hold('key', own.shiftKey, false);
    if (unlocks) layout.setCapsLock(true);
    return keycode;
  }

  release(keycode: number): void {
    this.xtest.hold('key', keycode, false);
  }
}

/** Shortcuts are bound to the layout's own keys, so those come first. In another group, their letters differ. */
function findKey(
  keysym: number,
  { keycodes, modifiers, group }: KeyboardState,
): { keycode: number; shiftKey?: number } | null {
  const at = (level: number, wanted = keysym): number | undefined => keycodes[level].get(wanted);
  const isText = !isFunction(keysym) && !(modifiers & shortcutModifiers);
  if (isText && group !== 0) return null;
  const exact = at(modifiers & shift) ?? (isText ? undefined : at(0));
  if (exact) return { keycode: exact };
  const [keycode, shiftKey] = [at(1), at(0, shiftKeysym)];
  // The keypad's second level is Num Lock's.
  return keycode && shiftKey && !isFunction(keysym) ? { keycode, shiftKey } : null;
}
