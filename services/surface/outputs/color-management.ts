// Tells clients their monitors' ICC profiles. As on X, the client converts, so it can give its surfaces no other profile.
import { closeSync, fstatSync, readSync } from 'node:fs';
import {
  WpColorManagementOutputV1,
  WpColorManagementSurfaceFeedbackV1,
  WpColorManagementSurfaceFeedbackV1Error as FeedbackError,
  WpColorManagementSurfaceV1,
  WpColorManagementSurfaceV1Error as SurfaceError,
  WpColorManagerV1,
  WpColorManagerV1Error as ManagerError,
  WpColorManagerV1Feature as Feature,
  WpImageDescriptionCreatorIccV1,
  WpImageDescriptionCreatorIccV1Error as CreatorError,
  WpColorManagerV1RenderIntent as RenderIntent,
  WpImageDescriptionInfoV1,
  WpImageDescriptionV1,
  WpImageDescriptionV1Cause as Cause,
  WpImageDescriptionV1Error as DescriptionError,
} from '#protocols/color-management-v1';
import type { Rect } from '#shared/geometry/rect';
import { memoryFileOf } from '#shared/memory-file';
import { mostIccProfileBytes, type Monitor } from '#shared/messages/screen';
import { Signal } from '#shared/signal';
import { Addon } from '#shared/wayland/addon';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId, Resource } from '#shared/wayland/resource';
import type { Context } from '../context';
import type { Surface } from '../core/surface';
import { OnlyOne } from '../only-one';
import type { Output } from './output';
import { srgbProfile } from './srgb-profile';

/** What the protocol calls an image description record. */
interface ColorSpace {
  readonly identity: number;
  readonly iccProfile: Uint8Array;
}

const colorSurfaces = new OnlyOne(WpColorManagementSurfaceV1.interfaceName, ManagerError.surfaceExists);
/** Where a surface was last shown, and who follows that. */
const places = new Addon<Surface, { rootArea?: Rect; moved?: Signal }>();

function placeOf(surface: Surface): { rootArea?: Rect; moved?: Signal } {
  let place = places.of(surface);
  if (!place) places.set(surface, (place = {}));
  return place;
}

function findProfile(spaces: readonly ColorSpace[], wanted: Uint8Array): ColorSpace | undefined {
  return spaces.find(({ iccProfile }) => Buffer.compare(iccProfile, wanted) === 0);
}

/** Each monitor's colour space. Equal profiles share one, so that a move between like monitors is no change. */
class ColorSpaces {
  readonly changed = new Signal();
  private byMonitor = new Map<number, ColorSpace>();
  private lastIdentity = 0;
  private standIn: ColorSpace | undefined;

  constructor(private readonly context: Context) {}

  /** For a monitor without a profile. It is a profile too, or mpv would keep the last monitor's. */
  private get srgb(): ColorSpace {
    return (this.standIn ??= { identity: ++this.lastIdentity, iccProfile: srgbProfile() });
  }

  update(monitors: readonly Monitor[]): void {
    const former = [...this.byMonitor.values()];
    this.byMonitor = new Map();
    for (const { id, iccProfile } of monitors) {
      if (!iccProfile) continue;
      const same = findProfile([...former, ...this.byMonitor.values()], iccProfile);
      this.byMonitor.set(id, same ?? { identity: ++this.lastIdentity, iccProfile });
    }
    this.changed.emit();
  }

  /** Null once its global is removed. */
  ofOutput(key: number): ColorSpace | null {
    const { screen, outputs } = this.context;
    const index = outputs.places.findIndex((place) => place.key === key);
    return index < 0 ? null : this.of(screen.monitors[index]);
  }

  ofSurface(surface: Surface): ColorSpace {
    const { screen } = this.context;
    const { rootArea } = placeOf(surface);
    return this.of(rootArea ? screen.monitorAt(rootArea) : screen.monitors[0]);
  }

  /** `read` is called only if a monitor's profile has that length. */
  withProfile(length: number, read: () => Uint8Array): ColorSpace | null {
    const candidates = this.context.screen.monitors
      .map((monitor) => this.of(monitor))
      .filter(({ iccProfile }) => iccProfile.length === length);
    return candidates.length > 0 ? (findProfile(candidates, read()) ?? null) : null;
  }

  private of({ id }: Monitor): ColorSpace {
    return this.byMonitor.get(id) ?? this.srgb;
  }
}

class Information extends WpImageDescriptionInfoV1 {}

class ImageDescription extends WpImageDescriptionV1 {
  constructor(
    id: NewId,
    readonly space: ColorSpace | null,
    private readonly isFromClient = false,
  ) {
    super(id);
    if (space) this.sendReady(space.identity);
    else if (isFromClient)
      this.sendFailed(
        Cause.unsupported,
        "colours are not converted, so only a monitor's own profile is supported",
      );
    else this.sendFailed(Cause.noOutput, 'the output is gone');
  }

  getInformation(id: NewId): Information {
    if (!this.space)
      throw new ProtocolError(this, DescriptionError.notReady, 'the image description has failed');
    if (this.isFromClient)
      throw new ProtocolError(this, DescriptionError.noInformation, 'the client made this image description');
    const information = new Information(id);
    const { iccProfile } = this.space;
    information.sendIccFile(memoryFileOf('icc-profile', iccProfile), iccProfile.length);
    information.sendDone();
    return information;
  }
}

/** Any profile but a monitor's fails, which tells the client to convert. mpv asks for the monitor's only where this exists. */
class IccCreator extends WpImageDescriptionCreatorIccV1 {
  private space: ColorSpace | null | undefined;

  constructor(
    id: NewId,
    private readonly spaces: ColorSpaces,
  ) {
    super(id);
  }

  setIccFile(fd: number, offset: number, length: number): void {
    try {
      if (this.space !== undefined)
        throw new ProtocolError(this, CreatorError.alreadySet, 'the ICC file is already set');
      // Even a short read shows whether it is readable and seekable.
      this.read(fd, 0, 1);
      if (length === 0 || length > mostIccProfileBytes)
        throw new ProtocolError(this, CreatorError.badSize, `an ICC profile can't have ${length} bytes`);
      if (offset + length > fstatSync(fd).size)
        throw new ProtocolError(
          this,
          CreatorError.outOfFile,
          'the ICC profile reaches past the end of its file',
        );
      this.space = this.spaces.withProfile(length, () => this.read(fd, offset, length));
    } finally {
      closeSync(fd);
    }
  }

  create(id: NewId): ImageDescription {
    if (this.space === undefined)
      throw new ProtocolError(this, CreatorError.incompleteSet, 'no ICC file is set');
    return new ImageDescription(id, this.space, true);
  }

  private read(fd: number, offset: number, length: number): Buffer {
    const bytes = Buffer.alloc(length);
    try {
      // A device's read could wait for ever.
      if (!fstatSync(fd).isFile()) throw new Error('it is not a regular file');
      readSync(fd, bytes, 0, length, offset);
    } catch (error) {
      throw new ProtocolError(
        this,
        CreatorError.badFd,
        `the ICC file can't be read: ${(error as Error).message}`,
      );
    }
    return bytes;
  }
}

class ColorOutput extends WpColorManagementOutputV1 {
  private space: ColorSpace | null;
  private readonly stopFollowing: () => void;

  constructor(id: NewId, output: Output, spaces: ColorSpaces, { outputs }: Context) {
    super(id);
    this.space = spaces.ofOutput(output.key);
    this.stopFollowing = spaces.changed.listen(() => {
      const former = this.space;
      this.space = spaces.ofOutput(output.key);
      if (!this.space || this.space === former) return;
      this.sendImageDescriptionChanged();
      // The client may have released the `wl_output` that it named, and bound another.
      for (const bound of outputs.bindings)
        if (bound.client === this.client && bound.key === output.key) bound.sendDone();
    });
  }

  getImageDescription(id: NewId): ImageDescription {
    return new ImageDescription(id, this.space);
  }

  protected override cleanUp(): void {
    this.stopFollowing();
  }
}

function checkAlive(object: Resource, surface: Surface, code: number): void {
  if (!surface.alive) throw new ProtocolError(object, code, 'its surface is destroyed');
}

function unsupported(object: Resource, code: number, feature: string): never {
  throw new ProtocolError(object, code, `the feature ${feature} is not supported`);
}

class Feedback extends WpColorManagementSurfaceFeedbackV1 {
  private readonly stops: (() => void)[];

  constructor(
    id: NewId,
    private readonly surface: Surface,
    private readonly spaces: ColorSpaces,
  ) {
    super(id);
    let told = 0;
    const tell = (): void => {
      const { identity } = spaces.ofSurface(surface);
      if (surface.alive && identity !== told) this.sendPreferredChanged((told = identity));
    };
    this.stops = [spaces.changed, (placeOf(surface).moved ??= new Signal())].map((signal) =>
      signal.listen(tell),
    );
    // Some clients ask only after this event.
    tell();
  }

  getPreferred(id: NewId): ImageDescription {
    checkAlive(this, this.surface, FeedbackError.inert);
    return new ImageDescription(id, this.spaces.ofSurface(this.surface));
  }

  getPreferredParametric(): never {
    checkAlive(this, this.surface, FeedbackError.inert);
    unsupported(this, FeedbackError.unsupportedFeature, 'parametric');
  }

  protected override cleanUp(): void {
    for (const stop of this.stops) stop();
  }
}

/** A client can name only a monitor's own description, whose pixels are shown as they are. */
class ColorSurface extends WpColorManagementSurfaceV1 {
  constructor(
    id: NewId,
    private readonly surface: Surface,
  ) {
    super(id);
  }

  setImageDescription({ space }: ImageDescription, intent: number): void {
    checkAlive(this, this.surface, SurfaceError.inert);
    if (!space)
      throw new ProtocolError(this, SurfaceError.imageDescription, 'the image description has failed');
    if (intent !== (RenderIntent.perceptual as number))
      throw new ProtocolError(
        this,
        SurfaceError.renderIntent,
        `the rendering intent ${intent} is not supported`,
      );
  }

  unsetImageDescription(): void {
    checkAlive(this, this.surface, SurfaceError.inert);
  }
}

export function offerColorManagement(context: Context): void {
  const { host, screen, outputs } = context;
  const spaces = new ColorSpaces(context);

  class Manager extends WpColorManagerV1 {
    constructor(id: NewId) {
      super(id);
      this.sendSupportedIntent(RenderIntent.perceptual);
      this.sendSupportedFeature(Feature.iccV2V4);
      this.sendDone();
    }

    getOutput(id: NewId, output: Output): ColorOutput {
      return new ColorOutput(id, output, spaces, context);
    }

    getSurface(id: NewId, surface: Surface): WpColorManagementSurfaceV1 {
      return colorSurfaces.create(this, surface, () => new ColorSurface(id, surface));
    }

    getSurfaceFeedback(id: NewId, surface: Surface): Feedback {
      return new Feedback(id, surface, spaces);
    }

    createIccCreator(id: NewId): IccCreator {
      return new IccCreator(id, spaces);
    }

    createParametricCreator(): never {
      unsupported(this, ManagerError.unsupportedFeature, 'parametric');
    }

    createWindowsScrgb(): never {
      unsupported(this, ManagerError.unsupportedFeature, 'windows_scrgb');
    }
  }

  outputs.surfacePlaced.listen((surface, rootArea) => {
    const place = placeOf(surface);
    place.rootArea = rootArea;
    place.moved?.emit();
  });
  let isOffered = false;
  screen.changed.listen(() => {
    spaces.update(screen.monitors);
    // The protocol asks that the global never be removed, so it outlasts the last profile.
    if (isOffered || !screen.monitors.some(({ iccProfile }) => iccProfile)) return;
    isOffered = true;
    host.offer(Manager, (id) => new Manager(id));
  });
}
