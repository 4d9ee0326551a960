import { closeSync } from 'node:fs';
import { WlDataOffer, WlDataOfferError } from '#protocols/wayland';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import { Action, actionList, allActions, chooseAction, type Drag } from './drag';

/** A drag as one data device sees it. It turns inert when the drag leaves or ends. */
export class DragOffer extends WlDataOffer {
  acceptedType: string | null = null;
  action = Action.none;
  dropped = false;
  /** A client that is too old to choose copies. */
  private actions: number = this.version < 3 ? Action.copy : Action.none;
  private preference = Action.none;
  private sourceActions: number | null = null;

  constructor(
    id: NewId,
    public drag: Drag | null,
    private readonly onAnswer: () => void,
  ) {
    super(id);
  }

  /** Before version 3, `accept` is only feedback. */
  get takesDrop(): boolean {
    return this.alive && this.action !== Action.none && (this.acceptedType !== null || this.version < 3);
  }

  /** Chooses the action afresh, and tells the client what has changed. */
  negotiate(): void {
    const { drag } = this;
    if (!drag) return;
    if (drag.actions !== this.sourceActions) this.sendSourceActions((this.sourceActions = drag.actions));
    const action = chooseAction(drag.actions & this.actions, drag.wish, this.preference);
    if (action !== this.action) this.sendAction((this.action = action));
  }

  accept(_serial: number, mimeType: string | null): void {
    this.acceptedType = mimeType;
    this.onAnswer();
  }

  setActions(actions: number, preference: number): void {
    if (actions & ~allActions)
      throw new ProtocolError(this, WlDataOfferError.invalidActionMask, `${actions} is not a set of actions`);
    if (preference !== Action.none && !(actionList.includes(preference) && preference & actions))
      throw new ProtocolError(
        this,
        WlDataOfferError.invalidAction,
        `${preference} is not one of the actions`,
      );
    this.actions = actions;
    this.preference = preference;
    if (this.dropped) this.takeChoice();
    else this.negotiate();
    this.onAnswer();
  }

  receive(mimeType: string, fd: number): void {
    if (this.drag?.content) this.drag.content.send(mimeType, fd);
    else closeSync(fd);
  }

  finish(): void {
    if (!this.drag) return;
    if (!this.dropped || !this.takesDrop)
      throw new ProtocolError(this, WlDataOfferError.invalidFinish, 'finish needs a drop that was accepted');
    this.end(this.action);
  }

  protected override cleanUp(): void {
    if (this.dropped) this.end(this.version < 3 ? this.action : Action.none);
    else this.onAnswer();
  }

  /** After the drop, the client may only say what the user chose when asked, and hears of no more actions. */
  private takeChoice(): void {
    const { drag, preference } = this;
    if (!drag || this.action !== Action.ask) return;
    if (preference & ~drag.actions)
      throw new ProtocolError(
        this,
        WlDataOfferError.invalidAction,
        `the source does not allow ${preference}`,
      );
    this.action = chooseAction(drag.actions & this.actions, preference);
  }

  private end(action: Action): void {
    const { drag } = this;
    this.drag = null;
    drag?.dropFinished(action);
  }
}
