import { XdgDialogV1, XdgWmDialogV1, XdgWmDialogV1Error } from '#protocols/xdg-dialog-v1';
import type { NewId } from '#shared/wayland/resource';
import type { Context } from '../context';
import type { Toplevel } from '../shell/toplevel';
import type { ToplevelResource } from '../roles/xdg-shell/xdg-toplevel';
import { OnlyOne } from '../only-one';

const dialogs = new OnlyOne(XdgDialogV1.interfaceName, XdgWmDialogV1Error.alreadyUsed);

class Dialog extends XdgDialogV1 {
  private readonly stopFollowing: () => void;
  private modal = false;

  constructor(
    id: NewId,
    private readonly window: Toplevel,
  ) {
    super(id);
    this.stopFollowing = window.parentChanged.listen(() => this.apply());
  }

  setModal(): void {
    this.modal = true;
    this.apply();
  }

  unsetModal(): void {
    this.modal = false;
    this.apply();
  }

  protected override cleanUp(): void {
    this.stopFollowing();
    this.unsetModal();
  }

  /** It has no effect without a parent. To X, such a window would be modal for its whole group. */
  private apply(): void {
    this.window.describe({ modal: this.modal && this.window.parent !== null });
  }
}

class Manager extends XdgWmDialogV1 {
  getXdgDialog(id: NewId, toplevel: ToplevelResource): XdgDialogV1 {
    return dialogs.create(this, toplevel, () => new Dialog(id, toplevel.window));
  }
}

export function offerXdgDialog({ host }: Context): void {
  host.offer(Manager, (id) => new Manager(id));
}
