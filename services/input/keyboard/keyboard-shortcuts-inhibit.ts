import {
  ZwpKeyboardShortcutsInhibitManagerV1,
  ZwpKeyboardShortcutsInhibitManagerV1Error,
  ZwpKeyboardShortcutsInhibitorV1,
} from '#protocols/keyboard-shortcuts-inhibit-v1';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import type { Handle, Ref } from '#shared/wire/ref';
import type { DeviceGrabs, Grab } from '../seat/device-grabs';
import type { UserActions } from '../seat/user-actions';
import type { Keyboard } from './keyboard';

export class ShortcutsInhibitManager extends ZwpKeyboardShortcutsInhibitManagerV1 {
  constructor(
    id: NewId,
    private readonly inhibitionOf: (seat: Ref) => ShortcutsInhibition,
  ) {
    super(id);
  }

  inhibitShortcuts(id: NewId, surface: Ref, seat: Ref): Inhibitor {
    const inhibition = this.inhibitionOf(seat);
    if (inhibition.inhibitors.has(surface.handle)) {
      const code = ZwpKeyboardShortcutsInhibitManagerV1Error.alreadyInhibited;
      throw new ProtocolError(this, code, 'the surface already inhibits shortcuts on this seat');
    }
    return new Inhibitor(id, surface.handle, inhibition);
  }
}

class Inhibitor extends ZwpKeyboardShortcutsInhibitorV1 {
  constructor(
    id: NewId,
    private readonly surface: Handle,
    private readonly inhibition: ShortcutsInhibition,
  ) {
    super(id);
    inhibition.inhibitors.set(surface, this);
    inhibition.update();
  }

  protected override cleanUp(): void {
    this.inhibition.inhibitors.delete(this.surface);
    this.inhibition.update();
  }
}

/** Shortcuts in X are passive grabs, so holding the keyboard is what keeps them from firing. */
export class ShortcutsInhibition {
  readonly inhibitors = new Map<Handle, Inhibitor>();
  private current: { inhibitor: Inhibitor; grab: Grab } | null = null;

  constructor(
    private readonly keyboard: Keyboard,
    private readonly keyboardGrabs: DeviceGrabs,
    private readonly actions: UserActions,
  ) {
    actions.permitted.listen(() => this.update());
    keyboard.focusChanged.listen(() => this.update());
  }

  /** Also the retry, for when the focus came while the window manager had the keyboard. */
  update(): void {
    const { keyboard, keyboardGrabs } = this;
    const { focus } = keyboard;
    const inhibitor = focus ? this.inhibitors.get(focus.surface.handle) : undefined;
    if (inhibitor === this.current?.inhibitor) return;
    // The protocol has no `inactive` for a loss of focus, and nothing else here ends an inhibition.
    this.current?.grab.release();
    this.current = null;
    if (!focus || !inhibitor || !this.actions.permits(inhibitor.clientId)) return;
    const grab = keyboardGrabs.claim({ window: focus.window.id }, (granted) => {
      if (granted) inhibitor.sendActive();
      else this.current = null;
    });
    this.current = { inhibitor, grab };
  }
}
