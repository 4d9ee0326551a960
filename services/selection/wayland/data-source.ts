import { WlDataSource, WlDataSourceError } from '#protocols/wayland';
import { XdgToplevelDragManagerV1Error, XdgToplevelDragV1Error } from '#protocols/xdg-toplevel-drag-v1';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { Ref } from '#shared/wire/ref';
import { Action, allActions } from '../drag/drag';
import { ClientContent } from './client-content';

export class DataSource extends WlDataSource {
  readonly content = new ClientContent(this);
  /** Set by the drag that it is in. */
  onGone: (() => void) | null = null;
  /** The `xdg_toplevel_drag_manager_v1` that has tied a window to its drag. */
  toplevelDragManager: Ref | null = null;
  /** From the start of its drag until the user lets go. */
  isHeld = false;
  private chosenActions: number | null = null;

  /** A client that is too old to choose, or did not, allows copying. */
  get actions(): number {
    return this.chosenActions ?? Action.copy;
  }

  offer(mimeType: string): void {
    this.content.addType(mimeType);
  }

  setActions(actions: number): void {
    if (actions & ~allActions)
      throw new ProtocolError(
        this,
        WlDataSourceError.invalidActionMask,
        `${actions} is not a set of actions`,
      );
    if (this.content.used || this.chosenActions !== null)
      throw new ProtocolError(
        this,
        WlDataSourceError.invalidSource,
        'set_actions must come once, before start_drag',
      );
    this.chosenActions = actions;
  }

  carryToplevel(manager: Ref): void {
    if (this.content.used) throw this.notForToplevelDrag(manager);
    this.toplevelDragManager = manager;
  }

  dropToplevel(toplevelDrag: Ref): void {
    if (this.isHeld)
      throw new ProtocolError(toplevelDrag, XdgToplevelDragV1Error.ongoingDrag, 'its drag has not ended');
  }

  contentForSelection(): ClientContent {
    if (this.toplevelDragManager) throw this.notForToplevelDrag(this.toplevelDragManager);
    if (this.chosenActions !== null)
      throw new ProtocolError(
        this,
        WlDataSourceError.invalidSource,
        'a source with actions is for drags only',
      );
    return this.content;
  }

  /** Before version 3, `cancelled` means only that another selection has replaced this one. */
  cancelDrag(): void {
    if (this.version >= 3) this.sendCancelled();
  }

  protected override cleanUp(): void {
    this.content.withdraw();
    this.onGone?.();
  }

  private notForToplevelDrag(manager: Ref): ProtocolError {
    const reason = `wl_data_source@${this.wireId} may serve only a drag that has yet to start`;
    return new ProtocolError(manager, XdgToplevelDragManagerV1Error.invalidSource, reason);
  }
}
