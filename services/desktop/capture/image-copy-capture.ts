import {
  ExtForeignToplevelImageCaptureSourceManagerV1,
  ExtImageCaptureSourceV1,
  ExtOutputImageCaptureSourceManagerV1,
} from '#protocols/ext-image-capture-source-v1';
import {
  ExtImageCopyCaptureCursorSessionV1,
  ExtImageCopyCaptureCursorSessionV1Error,
  ExtImageCopyCaptureManagerV1,
  ExtImageCopyCaptureManagerV1Error,
  ExtImageCopyCaptureManagerV1Options as Options,
} from '#protocols/ext-image-copy-capture-v1';
import { intersectRects, isEmpty, moveRect, rectOfSize, samePoint, type Point } from '#shared/geometry/rect';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import type { WaylandHost } from '#shared/wayland/wayland-host';
import type { Ref } from '#shared/wire/ref';
import type { Outputs } from '../outputs';
import type { DesktopObserver, Ewmh } from '../windows/ewmh';
import type { ListedToplevel } from '../windows/foreign-toplevel-list';
import { cursorAreaOf, CursorFeed, SourceFeed } from './feed';
import { captureQuota, coalesced, type CaptureServices } from './frame';
import { Session } from './session';
import { outputSource, type Source } from './source';

class SourceResource extends ExtImageCaptureSourceV1 {
  constructor(
    id: NewId,
    readonly source: Source,
  ) {
    super(id);
  }
}

/** Where the cursor is over a source. */
class CursorSession extends ExtImageCopyCaptureCursorSessionV1 {
  private told: { position: Point; hotspot: Point } | null = null;
  private hasSession = false;
  private readonly stopListening: () => void;

  constructor(
    id: NewId,
    private readonly services: CaptureServices,
    private readonly source: Source,
  ) {
    super(id);
    const update = coalesced(services.x.actor, () => this.update());
    this.stopListening = services.cursor.listen(update);
    update();
    captureQuota.charge(this.client, 1);
  }

  getCaptureSession(id: NewId): Session {
    if (this.hasSession)
      throw new ProtocolError(
        this,
        ExtImageCopyCaptureCursorSessionV1Error.duplicateSession,
        'it already has a session',
      );
    this.hasSession = true;
    return new Session(id, this.services.x.actor, new CursorFeed(this.services.cursor));
  }

  protected override cleanUp(): void {
    this.stopListening();
    captureQuota.charge(this.client, -1);
  }

  private async update(): Promise<void> {
    const [extent, cursor] = await Promise.all([this.source.locate(), this.services.cursor.read()]);
    const { told } = this;
    const position = extent &&
      cursor && { x: cursor.position.x - extent.rootCorner.x, y: cursor.position.y - extent.rootCorner.y };
    const shown = position && moveRect(cursorAreaOf(cursor), -extent.rootCorner.x, -extent.rootCorner.y);
    if (!shown || isEmpty(intersectRects(shown, rectOfSize(extent)))) {
      if (told) this.sendLeave();
      this.told = null;
      return;
    }
    const { hotspot } = cursor;
    if (!told) this.sendEnter();
    if (!told || !samePoint(position, told.position)) this.sendPosition(position.x, position.y);
    if (!told || !samePoint(hotspot, told.hotspot)) this.sendHotspot(hotspot.x, hotspot.y);
    this.told = { position, hotspot };
  }
}

export function offerImageCopyCapture(
  host: WaylandHost,
  services: CaptureServices,
  outputs: Outputs,
  ewmh: Ewmh,
): void {
  class OutputSources extends ExtOutputImageCaptureSourceManagerV1 {
    createSource(id: NewId, output: Ref): SourceResource {
      return new SourceResource(id, outputSource(services.x, outputs, output));
    }
  }

  class ToplevelSources extends ExtForeignToplevelImageCaptureSourceManagerV1 {
    createSource(id: NewId, { window }: ListedToplevel): SourceResource {
      const source = services.windows.sourceOf(window, (onChange) => {
        const observer: DesktopObserver = {
          client: id.client,
          desktopChanged: ({ tasks }) => onChange(tasks.some((task) => task.window === window)),
        };
        ewmh.add(observer);
        return () => ewmh.remove(observer);
      });
      return new SourceResource(id, source);
    }
  }

  class Manager extends ExtImageCopyCaptureManagerV1 {
    createSession(id: NewId, { source }: SourceResource, options: number): Session {
      if (options & ~Options.paintCursors)
        throw new ProtocolError(
          this,
          ExtImageCopyCaptureManagerV1Error.invalidOption,
          `invalid options ${options}`,
        );
      return new Session(id, host.actor, new SourceFeed(services, source, options !== 0));
    }

    createPointerCursorSession(id: NewId, { source }: SourceResource): CursorSession {
      return new CursorSession(id, services, source);
    }
  }

  host.offer(OutputSources, (id) => new OutputSources(id));
  host.offer(ToplevelSources, (id) => new ToplevelSources(id));
  host.offer(Manager, (id) => new Manager(id));
}
