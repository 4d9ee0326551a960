import type { Interactions, UserAction } from '#shared/messages/interaction';
import type { Ref } from '#shared/wire/ref';
import type { Popup } from './popup';

interface Chain {
  readonly seat: Ref;
  /** Parents first. */
  readonly popups: Popup[];
  /** The one that input was last told of. */
  holder: Popup | null;
}

/** Each seat's chain of grabbing popups. Input holds the X grab, and says when the user has broken it. */
export class PopupGrabs {
  private readonly chains = new Map<number, Chain>();

  constructor(private readonly input: Interactions) {}

  /** Popups in the chain that are not this one's ancestors are dismissed. */
  add(popup: Popup, action: UserAction): void {
    const { seat } = action;
    const popups = this.chains.get(seat.key)?.popups ?? [];
    popups.at(popups.findIndex((member) => member === popup.parent) + 1)?.dismiss();
    const chain = this.chains.get(seat.key) ?? { seat, popups: [], holder: null };
    this.chains.set(seat.key, chain);
    chain.popups.push(popup);
    popup.grabAction = action;
  }

  /** X can only grab for a window that is on the screen. */
  shown(popup: Popup): void {
    const chain = popup.grabAction && this.chains.get(popup.grabAction.seat.key);
    if (chain) this.grabForTopmost(chain);
  }

  remove(popup: Popup): void {
    const chain = popup.grabAction && this.chains.get(popup.grabAction.seat.key);
    if (!chain?.popups.includes(popup)) return;
    chain.popups.splice(chain.popups.indexOf(popup), 1);
    if (chain.popups.length > 0) return this.grabForTopmost(chain);
    this.chains.delete(chain.seat.key);
    if (chain.holder) this.input.releasePopupGrab(chain.seat);
  }

  broken(seat: Ref): void {
    const chain = this.chains.get(seat.key);
    if (chain?.seat.clientId === seat.clientId) chain.popups[0].dismiss();
  }

  dismissAll(): void {
    for (const { popups } of [...this.chains.values()]) popups[0].dismiss();
  }

  private grabForTopmost(chain: Chain): void {
    const popup = chain.popups.findLast((member) => member.window?.visible && !member.dismissed);
    if (!popup?.window || !popup.grabAction || popup === chain.holder) return;
    chain.holder = popup;
    this.input.grabForPopup(popup.grabAction, popup.surface.ref, popup.window.main.xid);
  }
}
