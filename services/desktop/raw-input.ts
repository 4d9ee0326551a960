import type { XConnection } from '#shared/x/connection';
import { XExtension } from '#shared/x/extension';
import { card16, card32, pad, request } from '#shared/x/layout';

const requests = {
  queryVersion: request(47, { major: card16, minor: card16 }, {}),
  selectEvents: request(46, {
    window: card32,
    count: card16,
    _: pad(2),
    device: card16,
    words: card16,
    mask: card32,
  }),
};
const allMasters = 1;
const typeOffset = 8;

export const rawMotion = 1 << 17;
/** Keys, buttons and motion, and touches. */
export const anyRawEvent = (0b11111 << 13) | (0b111 << 22);

/** Tells that the user did something, whoever has the focus or a grab. X sends only what somebody listens for. */
export class RawInput {
  private readonly listeners = new Map<() => void, number>();

  static async open(x: XConnection): Promise<RawInput> {
    const xi = await XExtension.open(x, 'XInputExtension');
    await xi?.ask(requests.queryVersion, { major: 2, minor: 2 });
    return new RawInput(x, xi);
  }

  private constructor(
    private readonly x: XConnection,
    private readonly xi: XExtension | null,
  ) {
    if (!xi) return;
    x.onGenericEvent(xi.majorOpcode, (bytes, at) => {
      const event = 1 << bytes.readUInt16LE(at + typeOffset);
      for (const [listener, mask] of this.listeners) if (mask & event) listener();
    });
  }

  /** Returns how to stop. */
  listen(mask: number, listener: () => void): () => void {
    this.listeners.set(listener, mask);
    this.select();
    return () => this.listeners.delete(listener) && this.select();
  }

  private select(): void {
    const mask = [...this.listeners.values()].reduce((all, one) => all | one, 0);
    this.xi?.send(requests.selectEvents, {
      window: this.x.root,
      count: 1,
      device: allMasters,
      words: 1,
      mask,
    });
  }
}
