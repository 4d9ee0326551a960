import {
  XdgActivationTokenV1,
  XdgActivationTokenV1Error,
  XdgActivationV1,
} from '#protocols/xdg-activation-v1';
import type { UserAction } from '#shared/messages/interaction';
import type { Activation } from '#shared/messages/windows';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import type { Ref } from '#shared/wire/ref';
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
  private readonly unused = new Set<string>();

  issue(time: number): string {
    const token = `${prefix}${crypto.randomUUID()}_TIME${time}`;
    this.unused.add(token);
    if (this.unused.size > mostTokens) this.unused.delete([...this.unused][0]);
    return token;
  }

  redeem(token: string): Activation | null {
    const time = /_TIME(\d{1,10})$/.exec(token)?.[1];
    const ours = token.startsWith(prefix);
    if (time === undefined || (ours && !this.unused.delete(token))) return null;
    return { time: Number(time) >>> 0, startupId: ours ? null : token };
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
      const finish = (time: number): void => this.sendDone(tokens.issue(time));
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
      const activation = tokens.redeem(token);
      if (activation) toplevelOf(surface)?.activate(activation);
    }
  }

  shell.context.host.offer(Manager, (id) => new Manager(id));
}
