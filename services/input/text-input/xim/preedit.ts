/** Text that is being composed. The cursor's ends are offsets in its UTF-8 bytes. */
export interface Preedit {
  readonly text: string;
  readonly cursorBegin: number;
  readonly cursorEnd: number;
}

export const noPreedit: Preedit = { text: '', cursorBegin: 0, cursorEnd: 0 };

enum CaretMove {
  forward = 0,
  backward = 1,
  lineStart = 8,
  lineEnd = 9,
  absolute = 10,
}

const reverseOrHighlight = 0b101;
/** So that it fits in a Wayland message. */
const mostCharacters = 1000;

/** The preedit as XIM edits it: by characters, each of which may be marked. */
export class PreeditBuffer {
  caret = 0;
  private characters: { text: string; marked: boolean }[] = [];

  clear(): void {
    this.characters = [];
    this.caret = 0;
  }

  /** Replaces `length` characters from `first`. Feedback without text restyles what is there. */
  draw(first: number, length: number, text: string, feedback: readonly number[], caret: number): void {
    const start = Math.max(first, 0);
    const restyled =
      text === '' ? this.characters.slice(start, start + feedback.length).map(({ text }) => text) : [];
    const drawn = [...text, ...restyled].map((text, index) => ({
      text,
      marked: (feedback[index] & reverseOrHighlight) !== 0,
    }));
    this.characters.splice(start, restyled.length || length, ...drawn);
    this.moveCaret(CaretMove.absolute, caret);
  }

  moveCaret(move: CaretMove, position: number): void {
    const end = this.characters.length;
    const targets: Partial<Record<CaretMove, number>> = {
      [CaretMove.forward]: this.caret + 1,
      [CaretMove.backward]: this.caret - 1,
      [CaretMove.lineStart]: 0,
      [CaretMove.lineEnd]: end,
      [CaretMove.absolute]: position,
    };
    this.caret = Math.min(Math.max(targets[move] ?? this.caret, 0), end);
  }

  /** Wayland has no styles, so the clause that is being converted becomes the cursor's range. */
  describe(): Preedit {
    const shown = this.characters.slice(0, mostCharacters);
    const textTo = (end: number): string =>
      shown
        .slice(0, end)
        .map(({ text }) => text)
        .join('');
    const first = shown.findIndex(({ marked }) => marked);
    const partly = first >= 0 && shown.some(({ marked }) => !marked);
    const range = partly
      ? [first, shown.findLastIndex(({ marked }) => marked) + 1]
      : [this.caret, this.caret];
    const [cursorBegin, cursorEnd] = range.map((end) => Buffer.byteLength(textTo(end)));
    return { text: textTo(shown.length), cursorBegin, cursorEnd };
  }
}
