import {
  XdgActivationTokenV1,
  XdgActivationTokenV1Error,
  XdgActivationV1,
} from '#protocols/xdg-activation-v1';
import type { UserAction } from '#shared/messages/interaction';
import { activationOf, type Activation } from '#shared/messages/windows';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import type { ClientId, Ref } from '#shared/wire/ref';
import type { Surface } from '../core/surface';
import type { Shell } from '../shell/shell';
import { toplevelOf } from '../shell/toplevel';

const prefix = '12to11-';
const mostTokens = 256;

/**
 * Tokens have the form of X's startup notification ids, which end in the time of the user's action.
 * So ours work for X programs, and those of X launchers work for Wayland programs.
 */
class Tokens {
  /** For each token, the client that asked for it with a serial. */
  private readonly unused = new Map<string, ClientId | null>();

  issue(time: number, claimant: ClientId | null): string {
    const token = `${prefix}${crypto.randomUUID()}_TIME${time}`;
    this.unused.set(token, claimant);
    if (this.unused.size > mostTokens) this.unused.delete([...this.unused.keys()][0]);
    return token;
  }

  /**
   * A program that opens a file for its second instance has no event of the user's to show, and names its last one.
   * On X it asks for the focus without a time, so such a token does the same, and the window manager decides.
   * A terminal's bell names no event at all, and so only asks for attention.
   */
  redeem(token: string, client: ClientId, hasFocus: boolean): Activation | null {
    if (!token.startsWith(prefix)) return /_TIME\d{1,10}$/.test(token) ? activationOf(token) : null;
    const claimant = this.unused.get(token);
    if (!this.unused.delete(token)) return null;
    const activation = { ...activationOf(token), startupId: null };
    return claimant === client
      ? { ...activation, time: hasFocus ? activation.time : 0, wanted: 'focus' }
      : activation;
  }
}

export function offerXdgActivation(shell: Shell): void {
  const tokens = new Tokens();

  class Token extends XdgActivationTokenV1 {
    private action: UserAction | null = null;
    private committed = false;

    setSerial(serial: number, seat: Ref): void {
      this.checkUnused();
      this.action = { seat, serial };
    }

    /** X window managers judge by the time alone. */
    setAppId(): void {
      this.checkUnused();
    }

    setSurface(): void {
      this.checkUnused();
    }

    commit(): void {
      this.checkUnused();
      this.committed = true;
      const finish = (time: number): void => this.sendDone(tokens.issue(time, this.action && this.clientId));
      if (this.action) shell.timeAction(this.action, finish);
      else finish(0);
    }

    private checkUnused(): void {
      if (this.committed)
        throw new ProtocolError(this, XdgActivationTokenV1Error.alreadyUsed, 'it is already committed');
    }
  }

  class Manager extends XdgActivationV1 {
    getActivationToken(id: NewId): XdgActivationTokenV1 {
      return new Token(id);
    }

    activate(token: string, surface: Surface): void {
      const activation = tokens.redeem(token, this.clientId, shell.context.hasFocus(this.clientId));
      const toplevel = toplevelOf(surface);
      // Qt 6.4 asks each time that it gets the focus, and would take it back from the user's next choice.
      const isNoNews = toplevel?.window?.status?.focused && !activation?.time && !activation?.startupId;
      if (activation && !isNoNews) toplevel?.activate(activation);
    }
  }

  shell.context.host.offer(Manager, (id) => new Manager(id));
}
