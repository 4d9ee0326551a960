import {
  XdgActivationTokenV1,
  XdgActivationTokenV1Error,
  XdgActivationV1,
} from '#protocols/xdg-activation-v1';
import { nowMilliseconds } from '#shared/clock';
import type { UserAction } from '#shared/messages/interaction';
import { activationOf, type Activation } from '#shared/messages/windows';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import type { ClientId, Handle, Ref } from '#shared/wire/ref';
import type { Context } from '../context';
import type { Surface } from '../core/surface';
import type { Shell } from '../shell/shell';
import { toplevelOf } from '../shell/toplevel';
import type { SurfaceWindow } from '../window/surface-window';

const prefix = '12to11-';
const mostTokens = 256;
/** Enough for a large program to start. A confined client can't keep another's token for later. */
const vouchingMs = 30_000;

interface Issue {
  readonly issuer: ClientId;
  readonly isConfined: boolean;
  /** Whether it was asked for with a serial. */
  readonly namesAction: boolean;
  /** The surface that had the keyboard then. */
  readonly focus: Handle | null;
  readonly at: number;
}

interface Redemption {
  readonly activation: Activation;
  readonly vouches: boolean;
  /** Whether the client asked for the token while that same surface had the keyboard. */
  readonly hadFocus: boolean;
}

/**
 * Tokens have the form of X's startup notification ids, which end in the time of the user's action.
 * So ours work for X programs, and those of X launchers work for Wayland programs.
 */
class Tokens {
  private readonly unused = new Map<string, Issue>();

  constructor(private readonly context: Context) {}

  issue(time: number, issue: Issue): string {
    const token = `${prefix}${crypto.randomUUID()}_TIME${time}`;
    this.unused.set(token, issue);
    if (this.unused.size > mostTokens) this.unused.delete([...this.unused.keys()][0]);
    return token;
  }

  /**
   * A program that opens a file for its second instance has no event of the user's to show, and names its last one.
   * On X it asks for the focus without a time, so such a token does the same, and the window manager decides.
   * A terminal's bell names no event at all, and so only asks for attention.
   */
  redeem(token: string, surface: Surface): Redemption | null {
    if (!token.startsWith(prefix))
      return /_TIME\d{1,10}$/.test(token)
        ? { activation: activationOf(token), vouches: false, hadFocus: false }
        : null;
    const issue = this.unused.get(token);
    if (!issue) return null;
    this.unused.delete(token);
    const hasFocus = this.context.hasFocus(issue.issuer);
    const isOwn = issue.namesAction && issue.issuer === surface.clientId;
    // A confined client can only pass on the focus that it has.
    const time = !hasFocus && (isOwn || issue.isConfined) ? 0 : activationOf(token).time;
    return {
      activation: { time, startupId: null, wanted: time || isOwn ? 'focus' : 'attention' },
      vouches: time !== 0 && nowMilliseconds() - issue.at < vouchingMs,
      hadFocus: isOwn && issue.focus === surface.handle,
    };
  }
}

/** Qt 6.4 asks each time that it gets the focus, and would take it back from the user's next choice. */
function isNoNews({ activation, hadFocus }: Redemption, window: SurfaceWindow): boolean {
  return window.status?.focused ? !activation.time && !activation.startupId : hadFocus;
}

export function offerXdgActivation(shell: Shell): void {
  const tokens = new Tokens(shell.context);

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
      const issue = {
        issuer: this.clientId,
        isConfined: this.client.slot.confined,
        namesAction: this.action !== null,
        at: nowMilliseconds(),
      };
      const finish = (time: number, focus: Handle | null): void =>
        this.sendDone(tokens.issue(time, { ...issue, focus }));
      if (this.action) shell.timeAction(this.action, finish);
      else finish(0, null);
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
      const redeemed = tokens.redeem(token, surface);
      const toplevel = toplevelOf(surface);
      if (!redeemed || (toplevel?.window && isNoNews(redeemed, toplevel.window))) return;
      toplevel?.activate(redeemed.activation, redeemed.vouches);
    }
  }

  shell.context.host.offer(Manager, (id) => new Manager(id));
}
