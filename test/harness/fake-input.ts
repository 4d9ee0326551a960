import x11 from 'x11';
import type { XProbe } from './x-probe';

/** The pointer and keyboard, through XTEST. Each call resolves once the X server has the event. */
export class FakeInput {
  private readonly heldButtons = new Set<number>();
  private readonly heldKeys = new Set<number>();

  constructor(private readonly x: XProbe) {}

  /** On the root window, or in `window`. */
  async moveTo(x: number, y: number, window = this.x.root) {
    const corner = await this.x.geometry(window);
    await this.fake('MotionNotify', 0, corner.x + x, corner.y + y);
  }

  moveBy(x: number, y: number) {
    return this.fake('MotionNotify', 1, x, y);
  }

  async position() {
    const { rootX, rootY } = await this.x.call('QueryPointer', this.x.root);
    return { x: rootX, y: rootY };
  }

  /** X's numbers: 1 is left, 2 middle, 3 right, and 4 to 7 scroll. */
  press(button = 1) {
    this.heldButtons.add(button);
    return this.fake('ButtonPress', button);
  }

  release(button = 1) {
    this.heldButtons.delete(button);
    return this.fake('ButtonRelease', button);
  }

  async click(button = 1) {
    await this.press(button);
    await this.release(button);
  }

  /** A key is a keysym's name, such as `a` or `Shift_L`, or an X keycode. */
  async keyDown(key: string | number) {
    const keycode = await this.keycode(key);
    this.heldKeys.add(keycode);
    await this.fake('KeyPress', keycode);
  }

  async keyUp(key: string | number) {
    const keycode = await this.keycode(key);
    this.heldKeys.delete(keycode);
    await this.fake('KeyRelease', keycode);
  }

  /** Presses the keys in order and lets go of them in reverse: `tap('Control_L', 'c')`. */
  async tap(...keys: (string | number)[]) {
    const keycodes = await Promise.all(keys.map((key) => this.keycode(key)));
    await Promise.all([
      ...keycodes.map((keycode) => this.fake('KeyPress', keycode)),
      ...keycodes.toReversed().map((keycode) => this.fake('KeyRelease', keycode)),
    ]);
  }

  /** Latin-1 text that the layout has on its first two levels. */
  async type(text: string) {
    for (const character of text) {
      const keysym = character === '\n' ? x11.keySyms.XK_Return.code : character.codePointAt(0);
      const { keycode, shifted } = await this.locate(keysym);
      await this.tap(...(shifted ? ['Shift_L'] : []), keycode);
    }
  }

  async keycode(key: string | number) {
    return typeof key === 'number' ? key : (await this.locate(x11.keySyms[`XK_${key}`].code)).keycode;
  }

  async releaseAll() {
    for (const button of this.heldButtons) await this.release(button);
    for (const keycode of this.heldKeys) await this.keyUp(keycode);
  }

  private async locate(keysym: number) {
    const { min_keycode: first, max_keycode: last } = this.x.display;
    const rows = await this.x.call('GetKeyboardMapping', first, last - first + 1);
    for (const level of [0, 1]) {
      const index = rows.findIndex((row) => row[level] === keysym);
      if (index >= 0) return { keycode: first + index, shifted: level === 1 };
    }
    throw new Error(`no key has the keysym 0x${keysym.toString(16)}`);
  }

  private async fake(type: string, detail: number, x = 0, y = 0) {
    const xtest = await this.x.extension('xtest');
    xtest.FakeInput(xtest[type], detail, 0, 0, x, y);
    await this.x.sync();
  }
}
