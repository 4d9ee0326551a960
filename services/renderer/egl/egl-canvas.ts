import { rect, rectOfSize, sameSize, type Rect, type Size } from '#shared/geometry/rect';
import { coarsen, intersect, moveRegion, rectsOf, regionOf, type Region } from '#shared/geometry/region';
import type { Layer } from '#shared/messages/rendering';
import { Egl, type Pointer } from '../native/egl';
import type { AlphaCut, Canvas, CompletionListener, Painting } from '../painter';
import type { Formats } from '../picture/formats';
import type { PixmapPicture } from '../picture/picture';
import { cutByPicture } from '../picture/picture-canvas';
import { mostBoxes } from '../visibility';
import type { XLink } from '../x/link';
import { askSize } from '../x/requests';
import { alpha, nothing } from './colours';
import type { GlComposer } from './composer';
import { DamageHistory } from './damage-history';
import { integerFrom, type Gpu } from './gpu';

export interface CanvasContext {
  readonly link: XLink;
  readonly gpu: Gpu;
  readonly formats: Formats;
  readonly composer: GlComposer;
  /** Composes `region` in an X picture of `area`, which the caller frees. */
  capture(layers: readonly Layer[], region: Region, area: Rect): PixmapPicture;
}

/** An EGL surface for one size of a window. Drivers differ in when they notice another, so that gets a new one. */
interface WindowSurface {
  readonly surface: Pointer;
  readonly size: Size;
  readonly history: DamageHistory;
  interval: number | null;
  swaps: number;
}

export class EglCanvas implements Canvas {
  private chain: WindowSurface | null = null;
  /** Mesa's hardware drivers swap with Present, and number a surface's swaps from 1. Other drivers tell nothing. */
  private swapsWithPresent = false;
  private awaited: { readonly swap: number; readonly completed: CompletionListener }[] = [];

  constructor(
    private readonly context: CanvasContext,
    private readonly window: number,
    private readonly config: Pointer,
  ) {
    context.link.present?.listen(window, {
      completed: (serial, completion) => {
        this.swapsWithPresent = true;
        this.awaited.find(({ swap }) => swap === serial)?.completed(completion, false);
        this.awaited = this.awaited.filter(({ swap }) => ((swap - serial) | 0) > 0);
      },
    });
  }

  /** OpenGL draws from the bottom, so a frame is out of place if the window manager resizes the window meanwhile. */
  paint(painting: Painting): boolean {
    const { area, completed } = painting;
    let size = this.askSize();
    for (let tries = 0; size && tries < 3; tries++) {
      const shown = rect(area.x, area.y, size.width, size.height);
      this.swap({ ...painting, area: shown });
      size = this.askSize();
      if (size && sameSize(size, shown)) break;
    }
    if (!completed || !this.chain || !this.swapsWithPresent) return false;
    this.awaited.push({ swap: this.chain.swaps, completed });
    return true;
  }

  cutByAlpha(layers: readonly Layer[], cut: AlphaCut): void {
    const image = this.context.capture(layers, coarsen(cut.region, mostBoxes), cut.area);
    cutByPicture(this.context, this.window, image, cut.area, cut);
    image.free();
  }

  close(): void {
    this.context.link.present?.stopListening(this.window);
    this.dropChain();
  }

  private dropChain(): void {
    if (this.chain) this.context.gpu.destroySurface(this.chain.surface);
    this.chain = null;
    this.awaited = [];
  }

  /** Null if the window has gone. Mesa would wait for ever for the buffers that it gave to such a window. */
  private askSize(): Size | null {
    return askSize(this.context.link.xcb, this.window);
  }

  private swap({ layers, region, area, fullscreen, timing }: Painting): void {
    const { gpu, composer } = this.context;
    const { gl, display } = gpu;
    const before = this.chain;
    const chain = this.chainOf(area);
    if (!chain || !gpu.drawOn(chain.surface)) return;
    const interval = timing === 'atRefresh' ? 1 : 0;
    if (interval !== chain.interval) gl.eglSwapInterval(display, (chain.interval = interval));
    const whole = regionOf(rectOfSize(area));
    const damage = chain === before ? intersect(moveRegion(region, -area.x, -area.y), whole) : whole;
    const age = gpu.has('EGL_EXT_buffer_age')
      ? integerFrom((out) => gl.eglQuerySurface(display, chain.surface, Egl.bufferAge, out))
      : 0;
    const stale = chain.history.advance(damage, age, whole);
    composer.compose(layers, moveRegion(stale, area.x, area.y), area, fullscreen ? alpha : nothing);

    const boxes = Int32Array.from(
      rectsOf(damage).flatMap(({ x, y, width, height }) => [x, area.height - y - height, width, height]),
    );
    chain.swaps = (chain.swaps + 1) >>> 0;
    const vendor = (['KHR', 'EXT'] as const).find((name) => gpu.has(`EGL_${name}_swap_buffers_with_damage`));
    if (vendor) gl[`eglSwapBuffersWithDamage${vendor}`](display, chain.surface, boxes, boxes.length / 4);
    else gl.eglSwapBuffers(display, chain.surface);
  }

  private chainOf(size: Size): WindowSurface | null {
    if (this.chain && sameSize(this.chain.size, size)) return this.chain;
    this.dropChain();
    const surface = this.createSurface();
    if (surface) this.chain = { surface, size, history: new DamageHistory(), interval: null, swaps: 0 };
    return this.chain;
  }

  /** 0 if the window has gone. Mesa crashes if it goes meanwhile, so nobody else may reach X for that moment. */
  private createSurface(): Pointer {
    const { gpu, link } = this.context;
    link.xcb.grab_server();
    try {
      if (!this.askSize()) return 0n;
      const surface = gpu.gl.eglCreatePlatformWindowSurfaceEXT(
        gpu.display,
        this.config,
        Uint32Array.of(this.window),
        null,
      );
      if (!surface) throw gpu.failure('eglCreatePlatformWindowSurfaceEXT');
      return surface;
    } finally {
      link.xcb.ungrab_server();
      link.xcb.flush();
    }
  }
}
