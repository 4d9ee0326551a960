import { intersectRects, isEmpty, moveRect, rectOfSize, type Point, type Rect } from '#shared/geometry/rect';
import type { Ref } from '#shared/wire/ref';
import type { XConnection } from '#shared/x/connection';
import { XExtension } from '#shared/x/extension';
import { card32, pad, request } from '#shared/x/layout';
import type { Outputs } from '../outputs';
import { formatOfVisual, type ImageShape } from './image';

const compositeRequests = {
  queryVersion: request(0, { major: card32, minor: card32 }, {}),
  redirect: request(1, { window: card32, _automatic: pad(4) }),
  unredirect: request(3, { window: card32, _automatic: pad(4) }),
};

const formats = new Map<number, ImageShape['format'] | undefined>();

/** A screen's true-colour visuals of one depth order their channels alike. */
function formatOfDepth({ screen }: XConnection, depth: number): ImageShape['format'] | undefined {
  if (!formats.has(depth)) {
    const visual = screen.findVisual({ depth });
    formats.set(depth, visual && formatOfVisual(visual));
  }
  return formats.get(depth);
}

/** Where a source's pixels are at present. */
export interface Extent extends ImageShape {
  /** In the drawable. */
  readonly area: Rect;
  readonly rootCorner: Point;
}

/** Something to capture: a monitor, a part of one, or a window. */
export interface Source {
  readonly drawable: number;
  /** Null once it has gone. */
  locate(): Promise<Extent | null>;
  /** Keeps its pixels readable, and tells `onChange` of what DAMAGE doesn't report. Returns how to stop. */
  hold(onChange: () => void): () => void;
}

/** `part` is in the monitor's pixels. */
export function outputExtent(x: XConnection, outputs: Outputs, output: Ref, part?: Rect): Extent | null {
  const whole = outputs.placeOf(output)?.area;
  const area = whole && part ? intersectRects(moveRect(part, whole.x, whole.y), whole) : whole;
  const format = formatOfDepth(x, x.screen.rootDepth);
  if (!area || isEmpty(area) || format === undefined) return null;
  return { width: area.width, height: area.height, format, area, rootCorner: area };
}

export function outputSource(x: XConnection, outputs: Outputs, output: Ref, part?: Rect): Source {
  return {
    drawable: x.root,
    locate: () => Promise.resolve(outputExtent(x, outputs, output, part)),
    hold: (onChange) => outputs.changed.listen(onChange),
  };
}

/** Windows as sources. X keeps the covered parts of a window only while it is redirected. */
export class WindowSources {
  private readonly holders = new Map<number, number>();

  static async open(x: XConnection): Promise<WindowSources> {
    const composite = await XExtension.open(x, 'Composite');
    await composite?.ask(compositeRequests.queryVersion, { major: 0, minor: 2 });
    return new WindowSources(x, composite);
  }

  private constructor(
    private readonly x: XConnection,
    private readonly composite: XExtension | null,
  ) {}

  /** `observe` reports changes to the desktop's windows, until it is told to stop. */
  sourceOf(window: number | null, observe: (onChange: (isThere: boolean) => void) => () => void): Source {
    let isThere = window !== null;
    const drawable = window ?? this.x.root;
    return {
      drawable,
      locate: async () => (isThere ? this.locate(drawable) : null),
      hold: (onChange) => {
        if (!isThere) return () => {};
        this.countHolder(drawable, 1);
        const stopObserving = observe((present) => {
          isThere &&= present;
          onChange();
        });
        return () => {
          stopObserving();
          this.countHolder(drawable, -1);
        };
      },
    };
  }

  private async locate(drawable: number): Promise<Extent | null> {
    const { x } = this;
    const [reply, rootCorner] = await Promise.all([
      x.getGeometry(drawable),
      x.translateCoordinates(drawable, x.root, { x: 0, y: 0 }),
    ]);
    if (!reply || !rootCorner) return null;
    const { depth, width, height } = reply;
    const format = formatOfDepth(x, depth);
    return format === undefined
      ? null
      : { width, height, format, area: rectOfSize({ width, height }), rootCorner };
  }

  private countHolder(window: number, change: 1 | -1): void {
    const count = (this.holders.get(window) ?? 0) + change;
    if (count > 0) this.holders.set(window, count);
    else this.holders.delete(window);
    if (count === 0) this.composite?.sendUnchecked(compositeRequests.unredirect, { window });
    else if (count === change) this.composite?.sendUnchecked(compositeRequests.redirect, { window });
  }
}
