import { boundsOf } from '#shared/geometry/region';
import { ByClient } from '../by-client';
import type { Keyboard, KeyboardFocus } from '../keyboard/keyboard';
import { Placement, type InputWindow } from '../windows';
import type { InputMethod } from './input-method';
import { KeyRelay, type KeyStroke, type KeyTaker } from './key-relay';
import type { TextField } from './text-field';
import type { InputContext, Layout } from './xim/input-context';
import { noPreedit } from './xim/preedit';
import type { XimSession } from './xim/session';

/** Joins the text field that has a seat's keyboard to the input method. */
export class TextEntry implements KeyTaker {
  readonly relay: KeyRelay;
  private readonly inputs = new ByClient<TextField>();
  private entered: KeyboardFocus | null = null;
  /** The enabled input of the focused client. */
  private field: TextField | null = null;
  /** Methods remember their mode for each context, so a window keeps its own. */
  private readonly contexts = new Map<InputWindow, InputContext>();
  private session: XimSession | null = null;
  private context: InputContext | null = null;
  private stopFollowing: (() => void) | null = null;

  constructor(
    private readonly keyboard: Keyboard,
    private readonly inputMethod: InputMethod,
  ) {
    this.relay = new KeyRelay(keyboard, this);
    keyboard.focusChanged.listen(() => this.followFocus());
  }

  get wantsKeys(): boolean {
    return this.context !== null || (this.composes && this.inputMethod.searching);
  }

  async offerKey(stroke: KeyStroke): Promise<boolean> {
    await this.inputMethod.search;
    return (await this.context?.forward(stroke)) ?? false;
  }

  welcome(input: TextField): void {
    this.inputs.add(input);
    if (this.entered && this.isEntered(input)) input.focusEntered(this.entered.surface);
  }

  forget(input: TextField): void {
    this.inputs.delete(input);
    if (input === this.field) this.setField(null);
  }

  /** An input is ignored while its client lacks the focus, or another is enabled. */
  heeds(input: TextField): boolean {
    return this.isEntered(input) && (this.field ?? input) === input;
  }

  private followFocus(): void {
    const previous = this.entered?.surface;
    this.setField(null);
    this.entered = this.keyboard.focus;
    const next = this.entered?.surface;
    if (previous) for (const input of this.inputs.of(previous.clientId)) input.focusLeft(previous);
    if (next) for (const input of this.inputs.of(next.clientId)) input.focusEntered(next);
  }

  committed(input: TextField, isNewField: boolean): void {
    if (isNewField) this.setField(null);
    this.setField(input.state.enabled ? input : null);
  }

  windowChanged(window: InputWindow): void {
    if (window.scene) return window === this.entered?.window ? this.update() : undefined;
    const context = this.contexts.get(window);
    if (context === this.context) this.context = null;
    context?.destroy();
    this.contexts.delete(window);
  }

  unplug(): void {
    this.stopFollowing?.();
    for (const context of this.contexts.values()) context.destroy();
    this.contexts.clear();
  }

  private isEntered(input: TextField): boolean {
    return this.entered?.surface.clientId === input.clientId;
  }

  /** What is typed in a password field must never reach the input method. */
  private get composes(): boolean {
    return this.field !== null && !this.field.state.secret;
  }

  private setField(field: TextField | null): void {
    this.field = field;
    if (this.composes) this.stopFollowing ??= this.inputMethod.follow(() => this.update());
    this.update();
  }

  private update(): void {
    const { session } = this.inputMethod;
    if (session !== this.session) {
      this.session = session;
      this.contexts.clear();
      this.context = null;
      this.field?.showPreedit(noPreedit);
      this.relay.startAfresh();
    }
    const window = this.composes ? this.entered?.window : undefined;
    const layout = this.layout();
    const context = session && window && layout ? this.contextOf(window, session, layout) : null;
    if (context !== this.context) {
      this.context?.blur();
      this.context = context;
      context?.focus();
    }
    if (layout) context?.place(layout);
  }

  private contextOf(window: InputWindow, session: XimSession, layout: Layout): InputContext {
    const context: InputContext =
      this.contexts.get(window) ??
      session.createContext(window.id, layout, {
        commit: (text) => this.receiver(context)?.insert(text),
        preedit: (preedit) => this.receiver(context)?.showPreedit(preedit),
        keyReturned: (key, time) => this.relay.keyReturned(key, time),
      });
    this.contexts.set(window, context);
    return context;
  }

  /** A method that has hung answers for keys that the client has had since. */
  private receiver(context: InputContext): TextField | null {
    return context === this.context && !this.relay.stalled ? this.field : null;
  }

  private layout(): Layout | null {
    const target = this.entered?.window.targetOf(this.entered.surface);
    if (!this.field || !this.entered || !target) return null;
    const { window } = this.entered;
    const placement = new Placement(window, target);
    const inWindow = (x: number, y: number): { x: number; y: number } => {
      const root = placement.toRoot({ x, y });
      return { x: Math.round(root.x - window.rootX), y: Math.round(root.y - window.rootY) };
    };
    const { cursor } = this.field.state;
    const bounds = boundsOf(target.region);
    const start = inWindow(bounds.x, bounds.y);
    const end = inWindow(bounds.x + bounds.width, bounds.y + bounds.height);
    return {
      spot: inWindow(cursor.x, cursor.y + cursor.height),
      area: { ...start, width: end.x - start.x, height: end.y - start.y },
      scale: placement.scale,
      corner: window.scene?.rootPosition,
    };
  }
}
