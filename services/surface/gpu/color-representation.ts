import {
  WpColorRepresentationManagerV1,
  WpColorRepresentationManagerV1Error as ManagerError,
  WpColorRepresentationSurfaceV1,
  WpColorRepresentationSurfaceV1AlphaMode as AlphaMode,
  WpColorRepresentationSurfaceV1ChromaLocation as ChromaLocation,
  WpColorRepresentationSurfaceV1Coefficients as Coefficients,
  WpColorRepresentationSurfaceV1Error as SurfaceError,
  WpColorRepresentationSurfaceV1Range as Range,
} from '#protocols/color-representation-v1';
import { untagged, sameRepresentation, yuvCoefficients, type ColorTags } from '#shared/color-representation';
import { planeSizesOf, yuvFormats } from '#shared/pixel-formats';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import type { WaylandHost } from '#shared/wayland/wayland-host';
import type { ClientBuffer } from '../buffers/client-buffer';
import type { Surface } from '../core/surface';

const supported: readonly (readonly [Coefficients, Range])[] = [
  [Coefficients.identity, Range.full],
  ...yuvCoefficients.flatMap((name) =>
    [Range.full, Range.limited].map((range) => [Coefficients[name], range] as const),
  ),
];

class SurfaceRepresentation extends WpColorRepresentationSurfaceV1 {
  private family: 'rgb' | 'yuv' | null = null;
  private hasChromaLocation = false;
  private requested = untagged;
  /** The buffer of the last commit, whether or not that has been applied. */
  private committed: ClientBuffer | null;
  private readonly stopChecking: () => void;

  constructor(
    id: NewId,
    private readonly surface: Surface,
    private readonly extended: Set<Surface>,
  ) {
    super(id);
    extended.add(surface);
    this.committed = surface.content.buffer;
    this.stopChecking = surface.committing.listen((_, attached) => {
      if (attached !== undefined) this.committed = attached;
      if (this.committed) this.checkFormat(this.committed);
    });
  }

  setAlphaMode(mode: AlphaMode): void {
    this.checkAlive();
    if (mode !== AlphaMode.premultipliedElectrical)
      throw new ProtocolError(this, SurfaceError.alphaMode, `the alpha mode ${mode} is not supported`);
  }

  setCoefficientsAndRange(code: Coefficients, range: Range): void {
    this.checkAlive();
    if (!supported.some((pair) => pair[0] === code && pair[1] === range))
      throw new ProtocolError(
        this,
        SurfaceError.coefficients,
        `coefficients ${code} in range ${range} are not supported`,
      );
    const coefficients = yuvCoefficients.find((name) => Coefficients[name] === code);
    this.family = coefficients ? 'yuv' : 'rgb';
    if (coefficients) this.request({ ...this.requested, coefficients, fullRange: range === Range.full });
  }

  setChromaLocation(location: ChromaLocation): void {
    this.checkAlive();
    if (location < ChromaLocation.type0 || location > ChromaLocation.type5)
      throw new ProtocolError(this, SurfaceError.chromaLocation, `there is no chroma location ${location}`);
    this.hasChromaLocation = true;
    this.request({ ...this.requested, chromaLocation: location - ChromaLocation.type0 });
  }

  protected override cleanUp(): void {
    this.stopChecking();
    this.extended.delete(this.surface);
    if (this.surface.alive) this.request(untagged);
  }

  /** Players repeat it with every frame, which must not count as a change. */
  private request(color: ColorTags): void {
    const { surface } = this;
    if (sameRepresentation(color, this.requested)) return;
    this.requested = color;
    surface.pending.setState('color representation', () => (surface.color = color));
  }

  private checkFormat({ format }: ClientBuffer): void {
    // A single colour has no format, and what only the driver knows of gets the benefit of the doubt.
    if (format === null || !planeSizesOf({ format, width: 1, height: 1 })) return;
    const parts = yuvFormats.get(format);
    if (this.family && this.family !== (parts ? 'yuv' : 'rgb'))
      throw new ProtocolError(
        this,
        SurfaceError.pixelFormat,
        `the coefficients are not for ${parts ? 'a YUV' : 'an RGB'} buffer`,
      );
    if (this.hasChromaLocation && !parts?.some(({ down }) => down > 1))
      throw new ProtocolError(this, SurfaceError.pixelFormat, 'a chroma location needs a 4:2:0 buffer');
  }

  private checkAlive(): void {
    if (!this.surface.alive) throw new ProtocolError(this, SurfaceError.inert, 'its surface is destroyed');
  }
}

export function offerColorRepresentation(host: WaylandHost): void {
  const extended = new Set<Surface>();
  class Manager extends WpColorRepresentationManagerV1 {
    getSurface(id: NewId, surface: Surface): SurfaceRepresentation {
      if (extended.has(surface))
        throw new ProtocolError(
          this,
          ManagerError.surfaceExists,
          'the surface already has its colour representation',
        );
      return new SurfaceRepresentation(id, surface, extended);
    }
  }
  host.offer(Manager, (id) => {
    const manager = new Manager(id);
    manager.sendSupportedAlphaMode(AlphaMode.premultipliedElectrical);
    for (const [coefficients, range] of supported)
      manager.sendSupportedCoefficientsAndRanges(coefficients, range);
    manager.sendDone();
    return manager;
  });
}
