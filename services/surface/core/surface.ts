import { WlCallback, WlSurface, WlSurfaceError } from '#protocols/wayland';
import { untagged } from '#shared/color-representation';
import {
  boundRects,
  origin,
  rectOfSize,
  samePoint,
  sameSize,
  type Point,
  type Rect,
  type Size,
} from '#shared/geometry/rect';
import { emptyRegion, intersect, regionOf, sameRegion, type Region } from '#shared/geometry/region';
import { empty, objectList } from '#shared/lists';
import type { Client } from '#shared/wayland/client';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId, Resource } from '#shared/wayland/resource';
import type { Ref } from '#shared/wire/ref';
import { Addon } from '#shared/wayland/addon';
import type { Scales } from '../outputs/scales';
import type { BufferContext, ClientBuffer } from '../buffers/client-buffer';
import { limits } from '../limits';
import { Signal } from '#shared/signal';
import { Commit } from './commit';
import { CommitQueue } from './commit-queue';
import { Content } from './content';
import { boxQuota, clientRect, type ClientRegion } from './region';
import { cursorRoleName, type Role } from './role';
import { bufferDamageOf, defaultRules, mappingOf, type SurfaceMapping } from './surface-mapping';
import { requestSteps } from './workload';

/** The clients that have given a surface the cursor role. */
const cursorUsers = new Addon<Client, true>();

export type ContentTypeName = 'none' | 'photo' | 'video' | 'game';

class FrameCallback extends WlCallback {
  /** If V8 collects garbage while there is none, it drops all the optimized code that handles them. */
  static newest: FrameCallback | null = null;
}

export interface SurfaceContext extends BufferContext {
  readonly scales: Scales;
  /** At any surface's commit of a new buffer. A listener may add blockers to the pending commit. */
  readonly bufferCommitting: Signal<[Surface, ClientBuffer]>;
}

/** Shows a surface tree. */
export interface TreeListener {
  treeChanged(): void;
  /** A commit has left every size, place and region as it was. */
  pixelsChanged(): void;
  /** When to apply a commit so that the first refresh at or after that time shows it. */
  deadlineFor?(microseconds: number): number;
}

/** A `wl_surface`. It knows no extensions: they put their state in `pending`, and listen to its signals. */
export class Surface extends WlSurface {
  pending = new Commit();
  /** As last requested. They take effect with the next commit. */
  rules = defaultRules;
  /** At `wl_surface.commit`, with the size of the buffer, if there is one, and what is newly attached. A listener may throw a protocol error. */
  readonly committing = new Signal<[bufferSize: Size | null, attached: ClientBuffer | null | undefined]>();
  readonly applied = new Signal();
  readonly destroyed = new Signal();

  readonly content: Content;
  opaqueRegion = emptyRegion;
  /** Whether the client would rather tear than wait for a refresh. */
  mayTear = false;
  /** Multiplies the alpha of its pixels. */
  alpha = 1;
  /** Null if the client doesn't use the protocol for it. */
  contentType: ContentTypeName | null = null;
  color = untagged;

  role: Role | null = null;
  parent: Surface | null = null;
  /** In the parent's coordinates. */
  position: Point = origin;
  /** Itself and its subsurfaces, bottom first. */
  stack: Surface[] = [this];
  /** Subsurfaces with a cached commit. */
  readonly waitingChildren = new Set<Surface>();
  /** Set on the root of a tree that is on show. */
  treeListener: TreeListener | null = null;

  private readonly queue = new CommitQueue((commit) => this.apply(commit));
  private readonly holdBoxes = boxQuota.shareOf(this.client);
  private gameOrVideoHints: Set<Resource> | null = null;
  private roleName: string | null = null;
  private requestedInputRegion: Region | null = null;
  private attached: ClientBuffer | null | undefined = undefined;
  private surfaceDamage = objectList<Rect>();
  private bufferDamage = objectList<Rect>();
  /** As of the last commit, whether or not that has been applied. */
  private committedMapping: SurfaceMapping | null = null;
  private committedRules = defaultRules;

  constructor(
    id: NewId,
    private readonly context: SurfaceContext,
  ) {
    super(id);
    this.content = new Content(this, context);
  }

  get size(): Size | null {
    return this.content.mapping?.size ?? null;
  }

  get inputRegion(): Region {
    const whole = this.size ? regionOf(rectOfSize(this.size)) : emptyRegion;
    return this.requestedInputRegion ? intersect(this.requestedInputRegion, whole) : whole;
  }

  /** Whether a buffer is attached or committed. */
  get hasBuffer(): boolean {
    return Boolean(this.attached) || this.committedMapping !== null;
  }

  get root(): Surface {
    return this.parent?.root ?? this;
  }

  get isGameOrVideo(): boolean {
    if (this.contentType && this.contentType !== 'none') return this.contentType !== 'photo';
    return this.mayTear || Boolean(this.gameOrVideoHints?.size);
  }

  /** `source` is an object that shows it, where there is no content type: an idle inhibitor. */
  hintGameOrVideo(source: Resource, holds: boolean): void {
    if (holds) (this.gameOrVideoHints ??= new Set()).add(source);
    else this.gameOrVideoHints?.delete(source);
    this.root.treeListener?.treeChanged();
  }

  /** Throws `code` on `blamed` unless the surface is free to take a role of that kind. */
  checkRole(roleName: string, blamed: Ref, code: number): void {
    const taken = this.role?.roleName ?? (this.roleName === roleName ? null : this.roleName);
    if (taken)
      throw new ProtocolError(blamed, code, `wl_surface@${this.wireId} already has the role ${taken}`);
  }

  takeRole(role: Role): void {
    this.role = role;
    this.roleName = role.roleName;
    if (role.roleName === cursorRoleName) cursorUsers.set(this.client, true);
  }

  /** The rule is as old as version 6. For older clients, a role's object turns inert instead. */
  override destroy(): void {
    if (this.version < 6 || !this.role?.mustEndFirst) return;
    throw new ProtocolError(
      this,
      WlSurfaceError.defunctRoleObject,
      `it was destroyed before its ${this.role.roleName}`,
    );
  }

  attach(buffer: ClientBuffer | null, x: number, y: number): void {
    if (x !== 0 || y !== 0) {
      if (this.version >= 5)
        throw new ProtocolError(
          this,
          WlSurfaceError.invalidOffset,
          'attach takes no offset from version 5; use offset',
        );
      this.offset(x, y);
    }
    if (buffer) {
      this.context.actor.foresee('renderer');
      this.role?.bufferAttached?.();
      buffer.addReference();
    }
    this.attached?.dropReference();
    this.attached = buffer;
  }

  offset(x: number, y: number): void {
    this.pending.offset = { x, y };
  }

  damage(x: number, y: number, width: number, height: number): void {
    this.surfaceDamage = withRect(this.surfaceDamage, clientRect(x, y, width, height));
  }

  damageBuffer(x: number, y: number, width: number, height: number): void {
    this.bufferDamage = withRect(this.bufferDamage, clientRect(x, y, width, height));
  }

  frame(id: NewId): WlCallback {
    const callback = (FrameCallback.newest = new FrameCallback(id));
    this.pending.callbacks.push(callback);
    return callback;
  }

  setOpaqueRegion(region: ClientRegion | null): void {
    const opaque = region?.snapshot() ?? emptyRegion;
    // It is only a hint.
    this.pending.opaqueRegion = opaque.length > limits.opaqueBoxes * 4 ? emptyRegion : opaque;
    this.chargeForRegions();
  }

  setInputRegion(region: ClientRegion | null): void {
    this.pending.inputRegion = region?.snapshot() ?? null;
    this.chargeForRegions();
  }

  setBufferTransform(transform: number): void {
    if (transform < 0 || transform > 7)
      throw new ProtocolError(this, WlSurfaceError.invalidTransform, `invalid transform ${transform}`);
    if (transform !== this.rules.transform) this.rules = { ...this.rules, transform };
  }

  setBufferScale(scale: number): void {
    if (scale < 1) throw new ProtocolError(this, WlSurfaceError.invalidScale, `invalid scale ${scale}`);
    if (scale !== this.rules.scale) this.rules = { ...this.rules, scale };
  }

  commit(): void {
    const bufferSize =
      this.attached === undefined
        ? (this.committedMapping?.bufferSize ?? null)
        : (this.attached?.storage ?? null);
    this.attached?.checkReadable();
    this.role?.checkCommit?.();
    this.committing.emit(bufferSize, this.attached);
    if (this.attached) this.context.bufferCommitting.emit(this, this.attached);
    if (bufferSize) this.checkScale(bufferSize);
    const commit = this.takePending(bufferSize);
    if (!this.role?.synchronized) return this.queue.submit(commit);
    this.queue.cache(commit);
    this.parent?.waitingChildren.add(this);
  }

  retryCommits(): void {
    this.queue.retry();
    // A parent's commit may carry one of ours.
    this.parent?.retryCommits();
  }

  /** Applies what was cached while the surface was synchronized. */
  flushCache(): void {
    this.queue.submit(null);
  }

  /** Its parent's commit, which carried this one, has been applied or never will be. */
  applyCarried(commit: Commit): void {
    this.queue.force(commit);
  }

  protected override cleanUp(): void {
    this.role?.surfaceDestroyed();
    this.role = null;
    this.destroyed.emit();
    this.attached?.dropReference();
    this.pending.abandon();
    this.queue.abandon();
    this.content.clear();
    this.holdBoxes(0);
  }

  /** The sum grows only when a region is set. */
  private chargeForRegions(): void {
    const applied = (this.opaqueRegion.length + (this.requestedInputRegion?.length ?? 0)) / 4;
    // A commit compares them with those that they replace.
    requestSteps.charge(this.client, this.pending.regionBoxes);
    this.holdBoxes(applied + this.queue.regionBoxes + this.pending.regionBoxes);
  }

  /** Cursor themes have images of any size, and toolkits attach them at any scale, some just before `set_cursor`. */
  private checkScale({ width, height }: Size): void {
    const { scale, crop, stretch } = this.rules;
    if (crop || stretch || (width % scale === 0 && height % scale === 0)) return;
    const check = (): void => {
      if (this.roleName === cursorRoleName || (this.roleName === null && cursorUsers.of(this.client))) return;
      const reason = `the buffer's size, ${width}x${height}, is no multiple of its scale, ${scale}`;
      throw new ProtocolError(this, WlSurfaceError.invalidSize, reason);
    };
    if (this.roleName === null) this.context.actor.defer(check);
    else check();
  }

  private takePending(bufferSize: Size | null): Commit {
    const { pending: commit, attached, committedMapping: before } = this;
    const sameBufferSize =
      bufferSize && before ? sameSize(bufferSize, before.bufferSize) : !bufferSize && !before;
    if (!sameBufferSize || this.rules !== this.committedRules) {
      commit.mapping = this.committedMapping = bufferSize && mappingOf(bufferSize, this.rules);
      this.committedRules = this.rules;
    }
    if (attached && this.committedMapping) {
      commit.damage = bufferDamageOf(this.committedMapping, this.surfaceDamage, this.bufferDamage);
      attached.beginReading();
      attached.dropReference();
    }
    // Together, so that the reference has one holder whatever fails next.
    commit.buffer = attached;
    this.attached = undefined;
    if (this.waitingChildren.size > 0) this.adoptChildCommits(commit);
    this.pending = new Commit();
    empty(this.surfaceDamage);
    empty(this.bufferDamage);
    return commit;
  }

  private adoptChildCommits(commit: Commit): void {
    for (const child of this.waitingChildren) {
      const cached = child.queue.takeForParent();
      if (cached) commit.addChild(child, cached);
    }
    this.waitingChildren.clear();
  }

  private apply(commit: Commit): void {
    if (!this.alive) return commit.abandon();
    commit.spent = true;
    const reshapes = this.isReshapedBy(commit);
    this.content.apply(commit);
    this.opaqueRegion = commit.opaqueRegion ?? this.opaqueRegion;
    if (commit.inputRegion !== undefined) this.requestedInputRegion = commit.inputRegion;
    commit.applyChanges();
    commit.children?.forEach((childCommit, child) => child.applyCarried(childCommit));
    this.role?.committed(commit.offset);
    this.applied.emit();
    const { treeListener } = this.root;
    if (!treeListener || !this.size) this.content.discardListeners();
    if (reshapes) treeListener?.treeChanged();
    else treeListener?.pixelsChanged();
  }

  /** Toolkits set the same regions again with every frame. */
  private isReshapedBy({ mapping, hasChanges, offset, buffer, opaqueRegion, inputRegion }: Commit): boolean {
    const input = this.requestedInputRegion;
    return (
      mapping !== undefined ||
      hasChanges ||
      !samePoint(offset, origin) ||
      (buffer !== undefined && buffer?.opaque !== this.content.buffer?.opaque) ||
      (opaqueRegion !== undefined && !sameRegion(opaqueRegion, this.opaqueRegion)) ||
      (inputRegion !== undefined &&
        !(inputRegion && input ? sameRegion(inputRegion, input) : inputRegion === input))
    );
  }
}

function withRect(rects: Rect[], area: Rect): Rect[] {
  rects.push(area);
  return rects.length > 8 * limits.damageBoxes ? [rects.reduce(boundRects)] : rects;
}
