import { isDeepStrictEqual } from 'node:util';
import {
  boundRects,
  emptyRect,
  intersectRects,
  isEmpty,
  moveRect,
  rect,
  rectOfSize,
  type Rect,
} from '#shared/geometry/rect';
import { Signal } from '#shared/signal';
import type { Cursor, CursorWatcher } from './cursor-watcher';
import type { Damage, DamageWatch } from './damage';
import { blend, sameShape, strideOf, type Image, type ImageShape } from './image';
import { keepMilliseconds, type PixelReader } from './pixel-reader';
import type { Source } from './source';

const everything = rect(-0x8000, -0x8000, 0x20000, 0x20000);

export interface Picture {
  readonly image: Image;
  /** What differs from the feed's previous picture. */
  readonly damage: Rect;
}

/** A series of pictures of one thing. */
export interface Feed {
  /** There may be a new picture, or a new shape. */
  readonly changed: Signal;
  /** Null once the thing has gone. */
  shape(): Promise<ImageShape | null>;
  /** With `onlyIfNew`, "later" is also the answer while nothing has changed. Null once the thing has gone. */
  take(onlyIfNew: boolean): Promise<Picture | 'later' | null>;
  /** The last picture reached nobody. */
  forget(): void;
  close(): void;
}

export interface FeedServices {
  readonly pixels: PixelReader;
  readonly cursor: CursorWatcher;
  /** Without it, every picture counts as new. */
  readonly damage: Damage | null;
}

export class SourceFeed implements Feed {
  readonly changed = new Signal();
  /** In the drawable. */
  private damaged = everything;
  private last: { area: Rect; cursorArea: Rect; cursorSerial: number | undefined } | null = null;
  /** The last picture, of which the next needs only the rows that have changed. It is lent until then. */
  private kept: Image | null = null;
  private readonly expiry = setTimeout(() => (this.kept = null), keepMilliseconds);
  private readonly watch: DamageWatch | undefined;
  private readonly stops: (() => void)[];

  constructor(
    private readonly services: FeedServices,
    private readonly source: Source,
    private readonly paintsCursor: boolean,
  ) {
    const tell = (): void => this.changed.emit();
    this.stops = [source.hold(tell), ...(paintsCursor ? [services.cursor.listen(tell)] : [])];
    this.watch = services.damage?.watch(source.drawable, (area) => {
      const part = this.last ? intersectRects(area, this.last.area) : area;
      if (isEmpty(part)) return;
      this.damaged = boundRects(this.damaged, part);
      tell();
    });
  }

  shape(): Promise<ImageShape | null> {
    return this.source.locate();
  }

  async take(onlyIfNew: boolean): Promise<Picture | 'later' | null> {
    const { services, source, last } = this;
    const [extent, cursor] = await Promise.all([
      source.locate(),
      this.paintsCursor ? services.cursor.read() : null,
    ]);
    if (!extent) return null;
    const { area, rootCorner } = extent;
    const whole = rectOfSize(area);
    const cursorArea = cursor ? moveRect(cursorAreaOf(cursor), -rootCorner.x, -rootCorner.y) : emptyRect;
    const now = { area, cursorArea, cursorSerial: cursor?.serial };
    const parts = [moveRect(this.damaged, -area.x, -area.y)];
    if (!this.watch || !isDeepStrictEqual(area, last?.area)) parts.push(whole);
    if (!isDeepStrictEqual(now, last)) parts.push(cursorArea, last?.cursorArea ?? emptyRect);
    const damage = parts.map((part) => intersectRects(part, whole)).reduce(boundRects);
    if (onlyIfNew && isEmpty(damage)) return 'later';

    this.damaged = emptyRect;
    this.last = now;
    this.watch?.clear();
    const { width, height, format } = extent;
    // Damage may still be on its way, which only a series of pictures makes up for.
    const kept = onlyIfNew && this.kept && sameShape(this.kept, extent) ? this.kept : null;
    const stride = strideOf(extent);
    const image = kept ?? { width, height, format, pixels: Buffer.allocUnsafeSlow(stride * height) };
    // The cursor is blended afresh each time.
    const stale = kept
      ? [damage, intersectRects(cursorArea, whole)].filter((part) => !isEmpty(part))
      : [whole];
    const readRows = ({ y, height: rows }: Rect): Promise<boolean> =>
      services.pixels.read(
        source.drawable,
        rect(area.x, area.y + y, width, rows),
        image.pixels.subarray(y * stride, (y + rows) * stride),
      );
    this.kept = null;
    if ((await Promise.all(stale.map(readRows))).every(Boolean)) {
      if (cursor) blend(image, cursor.image, cursorArea);
      this.kept = image;
      this.expiry.refresh();
      return { image, damage };
    }
    this.forget();
    return 'later';
  }

  forget(): void {
    this.damaged = everything;
  }

  close(): void {
    clearTimeout(this.expiry);
    this.watch?.stop();
    for (const stop of this.stops) stop();
  }
}

/** Of its image, on the root window. */
export function cursorAreaOf({ position, hotspot, image }: Cursor): Rect {
  return rect(position.x - hotspot.x, position.y - hotspot.y, image.width, image.height);
}

/** The cursor's own image. */
export class CursorFeed implements Feed {
  readonly changed = new Signal();
  readonly close: () => void;
  private serial: number | null = null;

  constructor(private readonly cursor: CursorWatcher) {
    this.close = cursor.listen(() => this.changed.emit());
  }

  async shape(): Promise<ImageShape | null> {
    return (await this.cursor.read())?.image ?? null;
  }

  async take(onlyIfNew: boolean): Promise<Picture | 'later' | null> {
    const cursor = await this.cursor.read();
    if (!cursor) return null;
    if (onlyIfNew && cursor.serial === this.serial) return 'later';
    this.serial = cursor.serial;
    return { image: cursor.image, damage: rectOfSize(cursor.image) };
  }

  forget(): void {
    this.serial = null;
  }
}
