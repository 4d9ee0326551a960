import type { Point } from '#shared/geometry/rect';
import type {
  DesktopDrops,
  DragCursor,
  DragGrabs,
  DragIcons,
  ToplevelDragReports,
} from '#shared/messages/drag';
import type { ClientId, Handle } from '#shared/wire/ref';
import type { Content } from '../selection';
import { pourFromPipe } from '../transfer/pipes';
import type { Sink } from '../transfer/sink';
import type { DataSource } from '../wayland/data-source';
import type { XContext } from '../x/x-context';
import { Action, actionForModifiers, chooseAction, type Drag, type DropTarget } from './drag';
import { SurfaceTarget } from './surface-target';
import type { Surfaces } from './surfaces';
import { windowUnder, type AwareWindow } from './window-under';
import type { XdndOwner } from './xdnd-owner';
import { XdndTarget, type XdndSource } from './xdnd-target';

const rootWindowDrop = 'application/x-rootwindow-drop';
/**
 * Qt takes `leave` for a move to its main window's corner, and would dock a torn-off panel there. So while it drags
 * this type, the pointer only moves far away, and `leave` waits for the next `enter` or the source's end.
 */
const qtDock = 'application/x-qt-mainwindowdrag-window';
const nowhere: Sink = { write: async () => {}, end: async () => {} };

export interface DragServices {
  readonly context: XContext;
  readonly surfaces: Surfaces;
  readonly xdnd: XdndOwner;
  readonly grabs: DragGrabs;
  readonly icons: DragIcons;
  readonly drops: DesktopDrops;
  readonly toplevels: ToplevelDragReports;
}

export interface DragStart {
  readonly client: ClientId;
  readonly seat: number;
  readonly source: DataSource | null;
  readonly icon: Handle | null;
}

/** A drag that a Wayland program began, from the grab to the end of the drop. */
export class ClientDrag implements Drag {
  readonly content: Content | null;
  readonly actions: number;
  wish = Action.none;
  /** Whether input still lends us the device. */
  held = true;
  private over = false;
  private target: DropTarget | null = null;
  private unleft: SurfaceTarget | null = null;
  private xdndSource: XdndSource | null = null;
  /** Finding a window takes round trips, so only the newest place waits its turn. */
  private unvisited: { position: Point; time: number } | null = null;
  private position: Point | null = null;
  private steps = Promise.resolve();
  private answer: { mimeType: string | null; action: Action } = { mimeType: null, action: Action.none };

  constructor(
    private readonly services: DragServices,
    readonly start: DragStart,
    private readonly onOver: () => void,
  ) {
    const { source } = start;
    this.content = source && source.content;
    this.actions = source?.actions ?? Action.none;
    if (!source) return;
    source.content.used = true;
    source.onGone = () => this.cancel();
    source.isHeld = true;
    services.grabs.showDragCursor(start.seat, 'none');
  }

  moved(position: Point, modifiers: number, time: number): void {
    if (this.start.icon !== null) this.services.icons.moveIcon(this.start.icon, position);
    if (this.start.source?.toplevelDragManager)
      this.services.toplevels.dragMoved(this.start.source.handle, position);
    this.position = position;
    this.wish = actionForModifiers(modifiers);
    if (!this.unvisited) this.enqueue(() => this.visit());
    this.unvisited = { position, time };
  }

  released(dropped: boolean, time: number): void {
    this.letGo();
    if (dropped) this.enqueue(() => this.drop(time));
    else this.cancel();
  }

  cancel(): void {
    if (this.held) this.services.grabs.abortDrag(this.start.seat);
    this.dropFinished(Action.none);
  }

  targetAnswered(mimeType: string | null, action: Action): void {
    const { source, seat } = this.start;
    const before = this.answer;
    this.answer = { mimeType, action };
    if (mimeType !== before.mimeType) source?.sendTarget(mimeType);
    if (action !== before.action) source?.sendAction(action);
    const [shown, wanted] = [before, this.answer].map((answer) =>
      answer.mimeType === null ? Action.none : answer.action,
    );
    if (this.held && wanted !== shown) this.services.grabs.showDragCursor(seat, Action[wanted] as DragCursor);
  }

  dropFinished(action: Action): void {
    if (this.over) return;
    this.over = true;
    this.letGo();
    this.target?.leave();
    if (this.xdndSource) this.services.xdnd.release(this.xdndSource);
    this.onOver();
    const { source } = this.start;
    if (!source) return;
    source.onGone = () => this.unleft?.leave();
    if (action === Action.none) return source.cancelDrag();
    this.targetAnswered(this.answer.mimeType, action);
    source.sendDndFinished();
  }

  private letGo(): void {
    if (this.held && this.start.icon !== null) this.services.icons.dropIcon(this.start.icon);
    if (this.held && this.start.source?.toplevelDragManager)
      this.services.toplevels.dragEnded(this.start.source.handle);
    if (this.start.source) this.start.source.isHeld = false;
    this.held = false;
  }

  private enqueue(step: () => Promise<void>): void {
    const { actor } = this.services.context.x;
    this.steps = this.steps
      .then(() => (this.over ? undefined : step()))
      .catch((error: unknown) => actor.onFault(error));
  }

  private async visit(): Promise<void> {
    if (!this.unvisited) return;
    const { position, time } = this.unvisited;
    this.unvisited = null;
    const { context, surfaces } = this.services;
    const under = await windowUnder(context, position, surfaces.scenes);
    if (this.over) return;
    const ours = under && 'position' in under;
    if (ours) this.aimAtOurs(under.window, under.position);
    else if (under && this.content) await this.aimAtForeign(under, this.content);
    else this.leaveTarget();
    if (!this.over) this.target?.move(ours ? under.position : position, time);
  }

  private aimAtOurs(window: number, position: Point): void {
    const { surfaces } = this.services;
    const surface = surfaces.at(window, position);
    if (this.target instanceof SurfaceTarget && this.target.surface.handle === surface?.handle) return;
    this.leaveTarget();
    if (surface?.clientId === this.start.client) this.unleft?.leave();
    if (surface && (this.content || surface.clientId === this.start.client))
      this.target = new SurfaceTarget(surfaces, this, window, surface, this.start.seat);
  }

  private async aimAtForeign(aware: AwareWindow, content: Content): Promise<void> {
    const { context, xdnd } = this.services;
    if (this.target instanceof XdndTarget && this.target.aware.window === aware.window) return;
    this.leaveTarget();
    this.xdndSource ??= await xdnd.claim(content, this.actions);
    if (this.over) xdnd.release(this.xdndSource);
    else this.target = new XdndTarget(context, this, this.xdndSource, aware);
  }

  private leaveTarget(): void {
    const { target } = this;
    const isOwn = target instanceof SurfaceTarget && target.surface.clientId === this.start.client;
    if (isOwn && this.content?.mimeTypes.includes(qtDock)) {
      target.moveAway();
      this.unleft = target;
    } else {
      // Chromium goes by the last motion, and would drop a tab at its window's edge.
      if (isOwn && this.start.source?.toplevelDragManager) target.moveAway();
      target?.leave();
    }
    this.target = null;
    this.targetAnswered(null, Action.none);
  }

  private async drop(time: number): Promise<void> {
    await this.target?.answered();
    if (this.over) return;
    const { source } = this.start;
    const taken = this.target?.drop(time) ?? false;
    if (!source) return this.cancel();
    if (!taken && this.position && !source.toplevelDragManager)
      this.services.drops.droppedOnDesktop(this.start.client, this.position);
    // Programs tear off a tab when its drop finds no taker, and not when the user cancels.
    if (!taken && source.content.mimeTypes.includes(rootWindowDrop)) return this.dropOnRoot(source);
    source.sendDndDropPerformed();
    if (!taken) this.cancel();
  }

  /** XDND's way to drop on the desktop: the source is asked for this type, and acts on that itself. */
  private async dropOnRoot(source: DataSource): Promise<void> {
    const { context } = this.services;
    const action = chooseAction(this.actions, Action.move);
    this.target = null;
    this.targetAnswered(rootWindowDrop, action);
    source.sendDndDropPerformed();
    const send = (fd: number): void => source.content.send(rootWindowDrop, fd);
    const read = await context.transfersToX.runUnwanted((transfer) =>
      pourFromPipe(context.x.actor.descriptors, send, nowhere, transfer),
    );
    this.dropFinished(read ? action : Action.none);
  }
}
