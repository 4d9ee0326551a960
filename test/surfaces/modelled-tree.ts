import { commitFrame, createBuffer, type WaylandClient } from '#test/harness/index';
import { surfaceAreaOf, type ModelSurface } from './reference-compositor';

/** A small deterministic generator, so that a test's seed decides every pixel. */
function randomPixels(seed: number, translucent: boolean) {
  let state = seed * 2654435761 + 1;
  const next = (limit) => (
    (state = (Math.imul(state, 1664525) + 1013904223) >>> 0),
    (state >>> 12) % (limit + 1)
  );
  return () => {
    const alpha = translucent ? [0, 255, next(255), next(255)][next(3)] : 255;
    return ((alpha << 24) | (next(alpha) << 16) | (next(alpha) << 8) | next(alpha)) >>> 0;
  };
}

/** A real surface, and beside it the model that the reference compositor draws. */
export class ModelledSurface implements ModelSurface {
  buffer = null;
  transform = 0;
  scale = 1;
  source = null;
  destination = null;
  x = 0;
  y = 0;
  stack: ModelledSurface[] = [this];
  readonly surface;
  readonly viewport;
  readonly subsurface;

  constructor(
    readonly client: WaylandClient,
    readonly parent: ModelledSurface | null = null,
  ) {
    this.surface = client.global('wl_compositor').create_surface();
    this.viewport = client.global('wp_viewporter').get_viewport(this.surface);
    this.subsurface =
      parent && client.global('wl_subcompositor').get_subsurface(this.surface, parent.surface);
    parent?.stack.push(this);
  }

  /** Attaches a new picture. `width` and `height` are those of the upright picture at scale 1. */
  replace({
    width,
    height,
    transform = 0,
    scale = 1,
    source = null,
    destination = null,
    kind = 'translucent',
    seed = 1,
  }) {
    const [bufferWidth, bufferHeight] = (transform % 2 ? [height, width] : [width, height]).map(
      (side) => side * scale,
    );
    const nextPixel = randomPixels(seed, kind !== 'opaqueRegion');
    const pixels = Array.from({ length: bufferWidth * bufferHeight }, nextPixel);
    Object.assign(this, { transform, scale, source, destination });
    this.buffer = { width: bufferWidth, height: bufferHeight, pixels, opaque: kind === 'xrgb', nextPixel };
    const region = this.client.global('wl_compositor').create_region();
    if (kind === 'opaqueRegion') region.add(1, 0, 5, 100);
    this.surface.set_opaque_region(region);
    region.destroy();
    this.surface.set_buffer_transform(transform);
    this.surface.set_buffer_scale(scale);
    this.viewport.set_source(
      ...(source ? [source.x, source.y, source.width, source.height] : [-1, -1, -1, -1]),
    );
    this.viewport.set_destination(destination?.width ?? -1, destination?.height ?? -1);
    this.attach();
    this.surface.damage_buffer(0, 0, bufferWidth, bufferHeight);
    return this;
  }

  /** Redraws a part of the buffer, and damages just that, in either kind of coordinates. */
  scribble(left: number, top: number, width: number, height: number, inSurfaceUnits: boolean) {
    const { buffer } = this;
    const [x, y] = [left % buffer.width, top % buffer.height];
    const isInside = (column, row) => column >= x && column < x + width && row >= y && row < y + height;
    const changed = [...buffer.pixels.keys()].filter((index) =>
      isInside(index % buffer.width, Math.floor(index / buffer.width)),
    );
    for (const index of changed) buffer.pixels[index] = buffer.nextPixel();
    this.attach();
    if (inSurfaceUnits) this.surface.damage(...Object.values(surfaceAreaOf(this, changed)));
    else this.surface.damage_buffer(x, y, width, height);
  }

  detach() {
    this.buffer = null;
    this.surface.attach(null, 0, 0);
  }

  moveTo(x: number, y: number) {
    Object.assign(this, { x, y });
    this.subsurface.set_position(x, y);
    return this;
  }

  place(sibling: ModelledSurface, above: boolean) {
    const { stack } = this.parent;
    stack.splice(stack.indexOf(this), 1);
    stack.splice(stack.indexOf(sibling) + Number(above), 0, this);
    this.subsurface[above ? 'place_above' : 'place_below'](sibling.surface);
  }

  /** Commits the whole tree, children first. Resolves when it is drawn. */
  commitTree() {
    for (const child of this.stack) if (child !== this) void child.commitTree();
    return this.parent ? this.surface.commit() : commitFrame(this.surface);
  }

  private attach() {
    const { width, height, pixels, opaque } = this.buffer;
    const buffer = createBuffer(this.client, {
      width,
      height,
      format: opaque ? 'xrgb8888' : 'argb8888',
      paint: (x, y) => pixels[y * width + x],
    });
    // What the window shows must not depend on a buffer after its release.
    buffer.on('release', () => buffer.paint(0xffff00ff));
    this.surface.attach(buffer, 0, 0);
  }
}

/** Shows a tree in a test surface. */
export async function showTree(root: ModelledSurface): Promise<number> {
  const testSurface = root.client.global('test_manager').get_test_surface(root.surface);
  await root.commitTree();
  return (await testSurface.next('mapped')).xid;
}
