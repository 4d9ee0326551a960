import { WpViewport, WpViewporter, WpViewporterError, WpViewportError } from '#protocols/viewporter';
import { uprightSize } from '#shared/geometry/buffer-mapping';
import { rect, type Size } from '#shared/geometry/rect';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import type { Context } from '../context';
import type { Surface } from '../core/surface';
import type { MappingRules } from '../core/surface-mapping';
import { OnlyOne } from '../only-one';

const viewports = new OnlyOne(WpViewport.interfaceName, WpViewporterError.viewportExists);

class Viewport extends WpViewport {
  private readonly stopChecking: () => void;

  constructor(
    id: NewId,
    private readonly surface: Surface,
  ) {
    super(id);
    this.stopChecking = surface.committing.listen((bufferSize) => this.check(bufferSize));
  }

  setSource(x: number, y: number, width: number, height: number): void {
    const unset = [x, y, width, height].every((value) => value === -1);
    this.change({ crop: unset ? null : rect(x, y, width, height) });
    if (unset || (x >= 0 && y >= 0 && width > 0 && height > 0)) return;
    throw new ProtocolError(this, WpViewportError.badValue, `invalid source ${width}x${height} at ${x},${y}`);
  }

  setDestination(width: number, height: number): void {
    const unset = width === -1 && height === -1;
    this.change({ stretch: unset ? null : { width, height } });
    if (unset || (width > 0 && height > 0)) return;
    throw new ProtocolError(this, WpViewportError.badValue, `invalid destination ${width}x${height}`);
  }

  protected override cleanUp(): void {
    this.stopChecking();
    if (this.surface.alive) this.change({ crop: null, stretch: null });
  }

  private change(changes: Partial<MappingRules>): void {
    if (!this.surface.alive)
      throw new ProtocolError(this, WpViewportError.noSurface, 'its surface is destroyed');
    const rules = { ...this.surface.rules, ...changes };
    // Clients repeat their viewport with every frame, which must not count as a change of shape.
    if (JSON.stringify(rules) !== JSON.stringify(this.surface.rules)) this.surface.rules = rules;
  }

  private check(bufferSize: Size | null): void {
    const { crop, stretch, scale, transform } = this.surface.rules;
    if (!crop) return;
    if (!stretch && !(Number.isInteger(crop.width) && Number.isInteger(crop.height))) {
      throw new ProtocolError(
        this,
        WpViewportError.badSize,
        `a source of ${crop.width}x${crop.height} needs a destination`,
      );
    }
    if (!bufferSize) return;
    const { width, height } = uprightSize(bufferSize, transform);
    if ((crop.x + crop.width) * scale <= width && (crop.y + crop.height) * scale <= height) return;
    const source = `${crop.width}x${crop.height} at ${crop.x},${crop.y}`;
    throw new ProtocolError(
      this,
      WpViewportError.outOfBuffer,
      `the source ${source} is outside ${width / scale}x${height / scale}`,
    );
  }
}

class Viewporter extends WpViewporter {
  getViewport(id: NewId, surface: Surface): WpViewport {
    return viewports.create(this, surface, () => new Viewport(id, surface));
  }
}

export function offerViewporter({ host }: Context): void {
  host.offer(Viewporter, (id) => new Viewporter(id));
}
