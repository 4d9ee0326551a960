import { getWords } from '#shared/x/properties';
import { within } from '#shared/within';
import type { ForeignContent } from '../x/foreign-content';
import type { ForeignOwner } from '../x/foreign-owner';
import type { XContext } from '../x/x-context';
import { Action, type Drag } from './drag';
import { SurfaceTarget } from './surface-target';
import type { Surfaces } from './surfaces';
import { actionOfAtom, atomOfAction } from './xdnd';

const deletionMs = 2000;
/** In `XdndStatus`: what a surface takes may differ from pixel to pixel. */
const wantsEveryPosition = 2;

export interface XdndVisit {
  /** The X program's window. */
  readonly source: number;
  /** Ours. */
  readonly window: number;
  readonly owner: ForeignOwner;
  readonly content: ForeignContent;
}

/** An X program's drag over one of our windows, from `XdndEnter` to `XdndLeave` or `XdndFinished`. */
export class ForeignDrag implements Drag {
  readonly content: ForeignContent;
  actions: number = Action.copy;
  wish = Action.none;
  dropped = false;
  private over = false;
  private target: SurfaceTarget | null = null;
  private accepted = Action.none;
  private owesStatus = false;
  private readonly unwatch: () => void;

  constructor(
    private readonly context: XContext,
    private readonly surfaces: Surfaces,
    readonly visit: XdndVisit,
    private readonly onOver: () => void,
  ) {
    this.content = visit.content;
    this.unwatch = context.windows.whenGone(visit.source, () => this.leave());
  }

  async move(packedPosition: number, time: number, actionAtom: number): Promise<void> {
    const { window, owner } = this.visit;
    const { x, atoms } = this.context;
    const rootPosition = { x: packedPosition >> 16, y: (packedPosition << 16) >> 16 };
    owner.time = time;
    await this.learnActions(actionOfAtom(atoms, actionAtom));
    const position = await x.translateCoordinates(x.root, window, rootPosition);
    if (this.over || !position) return;
    this.owesStatus = true;
    const surface = this.surfaces.at(window, position);
    const entering = surface?.handle !== this.target?.surface.handle;
    if (entering) {
      this.target?.leave();
      this.accepted = Action.none;
      this.target = surface && new SurfaceTarget(this.surfaces, this, window, surface, null);
    }
    this.target?.move(position, time);
    // A source that is let go at once decides by the first status.
    if (entering) await this.target?.answered();
    this.owesStatus = false;
    this.sendStatus();
  }

  drop(time: number): void {
    this.visit.owner.time = time;
    this.dropped = true;
    if (!this.target?.drop()) this.dropFinished(Action.none);
  }

  leave(): void {
    if (this.over) return;
    this.over = true;
    this.target?.leave();
    this.unwatch();
    this.content.cancel();
    this.onOver();
  }

  targetAnswered(mimeType: string | null, action: Action): void {
    const before = this.accepted;
    this.accepted = mimeType === null ? Action.none : action;
    if (this.accepted !== before && !this.owesStatus) this.sendStatus();
  }

  dropFinished(action: Action): void {
    void this.finish(action);
  }

  private async finish(action: Action): Promise<void> {
    const { atoms, transfersFromX } = this.context;
    // A client may finish as soon as it has asked for the data, but an X source then throws it away.
    await this.visit.owner.idle();
    // In XDND, it is the target that has a moved thing deleted.
    if (action === Action.move)
      await within(
        deletionMs,
        transfersFromX.runUnwanted((transfer) => this.visit.owner.read(atoms.DELETE, () => {}, transfer)),
      );
    this.send(atoms.XdndFinished, [Number(action !== Action.none), atomOfAction(atoms, action)]);
    this.leave();
  }

  /** A target may take the action that is asked for, or copy, or choose from a list if it is to ask. */
  private async learnActions(wish: Action): Promise<void> {
    if (wish === this.wish) return;
    const { x, atoms } = this.context;
    const choices = wish === Action.ask ? await getWords(x, this.visit.source, atoms.XdndActionList) : [];
    this.actions = choices.reduce((mask, atom) => mask | actionOfAtom(atoms, atom), wish | Action.copy);
    this.wish = wish;
  }

  private sendStatus(): void {
    const { atoms } = this.context;
    const flags = wantsEveryPosition | Number(this.accepted !== Action.none);
    this.send(atoms.XdndStatus, [flags, 0, 0, atomOfAction(atoms, this.accepted)]);
  }

  private send(type: number, data: readonly number[]): void {
    const { source, window } = this.visit;
    if (!this.over) this.context.x.sendClientMessage(source, source, type, [window, ...data]);
  }
}
