import {
  ZwpTextInputManagerV1,
  ZwpTextInputV1,
  ZwpTextInputV1ContentHint as ContentHint,
  ZwpTextInputV1ContentPurpose as ContentPurpose,
  ZwpTextInputV1PreeditStyle as PreeditStyle,
} from '#protocols/text-input-v1';
import { rect } from '#shared/geometry/rect';
import type { NewId } from '#shared/wayland/resource';
import type { Ref } from '#shared/wire/ref';
import { disabled, piecesOf, type TextField } from './text-field';
import type { TextEntry } from './text-entry';
import type { Preedit } from './xim/preedit';

export class TextInputManagerV1 extends ZwpTextInputManagerV1 {
  constructor(
    id: NewId,
    private readonly entryOf: (seat: Ref) => TextEntry,
  ) {
    super(id);
  }

  createTextInput(id: NewId): TextInputV1 {
    return new TextInputV1(id, this.entryOf);
  }
}

/** What older Chromium and Electron speak. Its state counts at once: they don't always commit it. */
class TextInputV1 extends ZwpTextInputV1 implements TextField {
  state = disabled;
  /** From `activate` to `deactivate`. The field is enabled whenever that surface has the focus. */
  private activation: { readonly entry: TextEntry; readonly surface: Ref } | null = null;
  private serial = 0;
  private hasPreedit = false;

  constructor(
    id: NewId,
    private readonly entryOf: (seat: Ref) => TextEntry,
  ) {
    super(id);
  }

  activate(seat: Ref, surface: Ref): void {
    this.deactivate();
    this.activation = { entry: this.entryOf(seat), surface };
    this.activation.entry.welcome(this);
  }

  deactivate(): void {
    if (this.state.enabled) this.focusLeft();
    this.activation?.entry.forget(this);
    this.activation = null;
  }

  focusEntered(surface: Ref): void {
    if (surface.handle !== this.activation?.surface.handle) return;
    this.sendEnter(surface);
    this.state = { ...this.state, enabled: true };
    this.report(true);
  }

  focusLeft(): void {
    if (this.state.enabled) this.sendLeave();
    this.state = { ...this.state, enabled: false };
    this.hasPreedit = false;
  }

  reset(): void {
    if (this.hasPreedit) this.report(true);
    this.hasPreedit = false;
  }

  setContentType(hint: number, purpose: ContentPurpose): void {
    const secret = purpose === ContentPurpose.password || (hint & ContentHint.hiddenText) !== 0;
    this.state = { ...this.state, secret };
    this.report(false);
  }

  setCursorRectangle(x: number, y: number, width: number, height: number): void {
    this.state = { ...this.state, cursor: rect(x, y, width, height) };
    this.report(false);
  }

  commitState(serial: number): void {
    this.serial = serial;
  }

  // XIM has no keyboard to show, and no use for the rest.
  showInputPanel(): void {}
  hideInputPanel(): void {}
  setSurroundingText(): void {}
  setPreferredLanguage(): void {}
  invokeAction(): void {}

  showPreedit({ text, cursorBegin, cursorEnd }: Preedit): void {
    if (!text && !this.hasPreedit) return;
    this.hasPreedit = text !== '';
    this.sendPreeditStyling(0, Buffer.byteLength(text), PreeditStyle.underline);
    if (cursorEnd > cursorBegin)
      this.sendPreeditStyling(cursorBegin, cursorEnd - cursorBegin, PreeditStyle.highlight);
    this.sendPreeditCursor(cursorEnd);
    this.sendPreeditString(this.serial, text, '');
  }

  insert(text: string): void {
    this.hasPreedit = false;
    for (const piece of piecesOf(text)) this.sendCommitString(this.serial, piece);
  }

  protected override cleanUp(): void {
    this.deactivate();
  }

  private report(isNewField: boolean): void {
    const entry = this.activation?.entry;
    if (this.state.enabled && entry?.heeds(this)) entry.committed(this, isNewField);
  }
}
