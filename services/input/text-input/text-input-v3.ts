import {
  ZwpTextInputManagerV3,
  ZwpTextInputV3,
  ZwpTextInputV3ContentHint,
  ZwpTextInputV3ContentPurpose,
} from '#protocols/text-input-v3';
import { rect } from '#shared/geometry/rect';
import type { NewId } from '#shared/wayland/resource';
import type { Ref } from '#shared/wire/ref';
import type { TextEntry } from './text-entry';
import { disabled, piecesOf, type TextField } from './text-field';
import { noPreedit, type Preedit } from './xim/preedit';

export class TextInputManager extends ZwpTextInputManagerV3 {
  constructor(
    id: NewId,
    private readonly entryOf: (seat: Ref) => TextEntry,
  ) {
    super(id);
  }

  getTextInput(id: NewId, seat: Ref): TextInput {
    return new TextInput(id, this.entryOf(seat));
  }
}

class TextInput extends ZwpTextInputV3 implements TextField {
  state = disabled;
  private pending = disabled;
  /** Whether the pending state is of another field than the current one. */
  private switching = false;
  private commits = 0;
  private preedit = noPreedit;

  constructor(
    id: NewId,
    private readonly entry: TextEntry,
  ) {
    super(id);
    entry.welcome(this);
  }

  enable(): void {
    this.pending = { ...disabled, enabled: true };
    this.switching = true;
  }

  disable(): void {
    this.pending = disabled;
  }

  /** XIM methods don't ask what surrounds the cursor or why it changed. */
  setSurroundingText(): void {}

  setTextChangeCause(): void {}

  setContentType(hint: number, purpose: ZwpTextInputV3ContentPurpose): void {
    const { password, pin } = ZwpTextInputV3ContentPurpose;
    const secret =
      purpose === password || purpose === pin || (hint & ZwpTextInputV3ContentHint.hiddenText) !== 0;
    this.pending = { ...this.pending, secret };
  }

  setCursorRectangle(x: number, y: number, width: number, height: number): void {
    this.pending = { ...this.pending, cursor: rect(x, y, width, height) };
  }

  commit(count: number): void {
    const { switching } = this;
    this.commits = count;
    this.switching = false;
    if (!this.entry.heeds(this)) return this.reset();
    this.state = this.pending;
    if (switching || !this.state.enabled || this.state.secret) this.preedit = noPreedit;
    this.entry.committed(this, switching);
    // Some programs send no more state until their serial has come back.
    if (this.state.enabled) this.finish();
  }

  focusEntered(surface: Ref): void {
    this.reset();
    this.sendEnter(surface);
  }

  focusLeft(surface: Ref): void {
    this.reset();
    this.sendLeave(surface);
  }

  /** Disables it, and forgets what it has asked for. */
  private reset(): void {
    this.state = this.pending = disabled;
    this.preedit = noPreedit;
  }

  showPreedit(preedit: Preedit): void {
    if (preedit.text === '' && this.preedit.text === '') return;
    this.preedit = preedit;
    this.finish();
  }

  insert(text: string): void {
    for (const piece of piecesOf(text)) {
      this.sendCommitString(piece);
      this.finish();
    }
  }

  protected override cleanUp(): void {
    this.entry.forget(this);
  }

  /** Each `done` clears the preedit, unless it is stated again. */
  private finish(): void {
    const { text, cursorBegin, cursorEnd } = this.preedit;
    if (text) this.sendPreeditString(text, cursorBegin, cursorEnd);
    this.sendDone(this.commits);
  }
}
