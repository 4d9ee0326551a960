import { rect, type Rect } from '#shared/geometry/rect';
import type { XConnection } from '#shared/x/connection';
import { XExtension } from '#shared/x/extension';
import { card32, card8, event, pad, rectFields, request } from '#shared/x/layout';

const requests = {
  queryVersion: request(0, { major: card32, minor: card32 }, {}),
  create: request(1, { damage: card32, drawable: card32, level: card8 }),
  destroy: request(2, { damage: card32 }),
  subtract: request(3, { damage: card32, _regions: pad(8) }),
};
const damageNotify = event({ _drawable: card32, damage: card32, _time: card32, ...rectFields });
/** X reports only what was not damaged already, so a tool that takes no frames costs no wake-ups. */
const deltaRectangles = 1;

export interface DamageWatch {
  /** What is drawn from now on is reported again. */
  clear(): void;
  stop(): void;
}

/** The DAMAGE extension. */
export class Damage {
  private readonly listeners = new Map<number, (area: Rect) => void>();

  static async open(x: XConnection): Promise<Damage | null> {
    const extension = await XExtension.open(x, 'DAMAGE');
    await extension?.ask(requests.queryVersion, { major: 1, minor: 1 });
    return extension && new Damage(x, extension);
  }

  private constructor(
    private readonly x: XConnection,
    private readonly extension: XExtension,
  ) {
    x.actor.gauge('damageWatches', () => this.listeners.size);
    x.onRawEvent(extension.firstEvent, (bytes, at) => {
      const { damage, x, y, width, height } = damageNotify(bytes, at);
      this.listeners.get(damage)?.(rect(x, y, width, height));
    });
  }

  /** The window may go at any time, and takes X's object with it. */
  watch(drawable: number, listener: (area: Rect) => void): DamageWatch {
    const { x, extension } = this;
    const damage = x.ids.allocate();
    this.listeners.set(damage, listener);
    extension.sendUnchecked(requests.create, { damage, drawable, level: deltaRectangles });
    return {
      clear: () => extension.sendUnchecked(requests.subtract, { damage }),
      stop: () => {
        this.listeners.delete(damage);
        extension.sendUnchecked(requests.destroy, { damage });
        x.afterRoundTrip(() => x.ids.release(damage));
      },
    };
  }
}
