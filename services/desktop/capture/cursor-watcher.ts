import { WlShmFormat } from '#protocols/wayland';
import type { Point } from '#shared/geometry/rect';
import type { XConnection } from '#shared/x/connection';
import { XExtension } from '#shared/x/extension';
import { bytes, card16, card32, int16, pad, request } from '#shared/x/layout';
import { rawMotion, type RawInput } from '../raw-input';
import type { Image } from './image';

const fixesRequests = {
  queryVersion: request(0, { major: card32, minor: card32 }, {}),
  selectCursorInput: request(3, { window: card32, mask: card32 }),
  getCursorImage: request(
    4,
    {},
    {
      x: int16,
      y: int16,
      width: card16,
      height: card16,
      hotX: card16,
      hotY: card16,
      serial: card32,
      _: pad(8),
      pixels: bytes(),
    },
  ),
};

export interface Cursor {
  readonly image: Image;
  /** Of the pointer, on the root window. */
  readonly position: Point;
  readonly hotspot: Point;
  /** Changes with the image. */
  readonly serial: number;
}

/** X leaves the cursor out of what it lets us read, and reports no damage for it. */
export class CursorWatcher {
  private readonly listeners = new Set<() => void>();
  private stopFollowingMotion = (): void => {};

  static async open(x: XConnection, input: Promise<RawInput>): Promise<CursorWatcher> {
    const fixes = await XExtension.open(x, 'XFIXES');
    await fixes?.ask(fixesRequests.queryVersion, { major: 2, minor: 0 });
    return new CursorWatcher(x, fixes, await input);
  }

  private constructor(
    private readonly x: XConnection,
    private readonly fixes: XExtension | null,
    private readonly input: RawInput,
  ) {
    if (fixes) x.onRawEvent(fixes.firstEvent + 1, () => this.tell());
  }

  async read(): Promise<Cursor | null> {
    const reply = await this.fixes?.ask(fixesRequests.getCursorImage, {});
    if (!reply) return null;
    const { x, y, width, height, hotX, hotY, serial, pixels } = reply;
    return {
      image: { width, height, format: WlShmFormat.argb8888, pixels },
      position: { x, y },
      hotspot: { x: hotX, y: hotY },
      serial,
    };
  }

  /** `listener` hears when the cursor may have moved or changed. Returns how to stop. */
  listen(listener: () => void): () => void {
    if (this.listeners.add(listener).size === 1) this.select(true);
    return () => this.listeners.delete(listener) && this.listeners.size === 0 && this.select(false);
  }

  private select(wanted: boolean): void {
    const window = this.x.root;
    this.fixes?.send(fixesRequests.selectCursorInput, { window, mask: Number(wanted) });
    if (wanted) this.stopFollowingMotion = this.input.listen(rawMotion, () => this.tell());
    else this.stopFollowingMotion();
  }

  private tell(): void {
    for (const listener of this.listeners) listener();
  }
}
