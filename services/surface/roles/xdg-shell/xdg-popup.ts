import { XdgPopup, XdgPopupError, XdgWmBaseError } from '#protocols/xdg-shell';
import type { Rect } from '#shared/geometry/rect';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import type { Ref } from '#shared/wire/ref';
import { Popup, type PopupFrontEnd } from '../../shell/popup';
import type { Positioner } from '../../shell/positioner';
import type { ShellWindow } from '../../shell/shell-window';
import type { PositionerResource } from './xdg-positioner';
import type { RoleObject, XdgSurfaceResource } from './xdg-surface';

function rulesOf(positioner: PositionerResource, base: Ref): Positioner {
  const rules = positioner.snapshot();
  if (rules) return rules;
  throw new ProtocolError(
    base,
    XdgWmBaseError.invalidPositioner,
    `xdg_positioner@${positioner.wireId} needs a size and an anchor rectangle`,
  );
}

export class PopupResource extends XdgPopup implements RoleObject, PopupFrontEnd {
  readonly window: Popup;

  constructor(
    id: NewId,
    private readonly xdgSurface: XdgSurfaceResource,
    parent: ShellWindow | null,
    positioner: PositionerResource,
  ) {
    const { surface, base } = xdgSurface;
    const rules = rulesOf(positioner, base);
    super(id);
    this.window = new Popup(base.shell.context, surface, parent, rules, base.shell.grabs, this);
  }

  override destroy(): void {
    if (this.window.popups.length > 0) throw this.notTopmost('it was destroyed before its child');
  }

  grab(seat: Ref, serial: number): void {
    const { window } = this;
    const { parent } = window;
    if (window.mapped) throw new ProtocolError(this, XdgPopupError.invalidGrab, 'it is already mapped');
    if (window.dismissed || window.grabAction) return;
    if (parent instanceof Popup && parent.dismissed) return window.dismiss();
    if (parent instanceof Popup && !parent.grabAction)
      throw this.notTopmost('it grabs, but its parent popup does not');
    this.xdgSurface.base.shell.grabs.add(window, { seat, serial });
  }

  reposition(positioner: PositionerResource, token: number): void {
    this.window.reposition(rulesOf(positioner, this.xdgSurface.base), token);
  }

  checkCommit(): void {
    if (this.window.parent) return;
    throw new ProtocolError(
      this.xdgSurface.base,
      XdgWmBaseError.invalidPopupParent,
      `xdg_popup@${this.wireId} has no parent`,
    );
  }

  configurePopup({ x, y, width, height }: Rect, serial: number, token: number | null): void {
    if (token !== null) this.sendRepositioned(token);
    this.sendConfigure(x, y, width, height);
    this.xdgSurface.sendConfigure(serial);
  }

  dismissed(): void {
    this.sendPopupDone();
  }

  protected override cleanUp(): void {
    // It is missing if the popup was nested too deep.
    (this.window as Popup | undefined)?.destroy();
  }

  private notTopmost(reason: string): ProtocolError {
    return new ProtocolError(
      this.xdgSurface.base,
      XdgWmBaseError.notTheTopmostPopup,
      `xdg_popup@${this.wireId}: ${reason}`,
    );
  }
}
