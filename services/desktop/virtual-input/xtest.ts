import { link } from '#shared/actor/messaging';
import { withSameCause } from '#shared/actor/same-cause';
import { clamp, origin, type Point } from '#shared/geometry/rect';
import { inputCatchUp, type CatchUp } from '#shared/messages/catch-up';
import type { XConnection } from '#shared/x/connection';
import { XExtension } from '#shared/x/extension';
import { card32, card8, int16, pad, request } from '#shared/x/layout';

const fakeInput = request(2, {
  type: card8,
  detail: card8,
  _delay: pad(6),
  root: card32,
  _: pad(8),
  x: int16,
  y: int16,
  _device: pad(8),
});
const types = { key: 2, button: 4, motion: 6 };

/** Input that X takes as its own XTEST devices'. A key or button stays down until all who pressed it have let go. */
export class XTest {
  private readonly holders = { key: new Map<number, number>(), button: new Map<number, number>() };
  private hasStopped = false;
  private readonly input: CatchUp;

  static async open(x: XConnection): Promise<XTest | null> {
    const extension = await XExtension.open(x, 'XTEST');
    return extension && new XTest(x, extension);
  }

  private constructor(
    readonly x: XConnection,
    private readonly extension: XExtension,
  ) {
    this.input = link(x.actor, inputCatchUp);
    x.actor.gauge('heldKeysAndButtons', () => this.holders.key.size + this.holders.button.size);
    x.actor.onStop(() => {
      for (const kind of ['key', 'button'] as const)
        for (const code of this.holders[kind].keys()) this.fake(types[kind] + 1, code);
      this.holders.key.clear();
      this.holders.button.clear();
      this.hasStopped = true;
      // X drops what it has yet to read when a connection ends.
      return x.sync();
    });
  }

  isDown(kind: 'key' | 'button', code: number): boolean {
    return this.holders[kind].has(code);
  }

  hold(kind: 'key' | 'button', code: number, down: boolean): void {
    const count = (this.holders[kind].get(code) ?? 0) + (down ? 1 : -1);
    if (count > 0) this.holders[kind].set(code, count);
    else this.holders[kind].delete(code);
    if (count === Number(down)) this.fake(types[kind] + Number(!down), code);
  }

  move(point: Point, relative: boolean): void {
    this.fake(types.motion, Number(relative), point);
  }

  /** Keeps the client's next round trip waiting until our windows have had the events so far. */
  catchUp(): void {
    this.x.afterRoundTrip(withSameCause(this.x.actor, () => this.input.catchUp()));
  }

  /** X refuses a button that its pointer lacks. */
  private fake(type: number, detail: number, { x, y } = origin): void {
    if (this.hasStopped) return;
    const fit = (value: number): number => clamp(value, -0x8000, 0x7fff);
    this.extension.sendUnchecked(fakeInput, { type, detail, root: this.x.root, x: fit(x), y: fit(y) });
  }
}
