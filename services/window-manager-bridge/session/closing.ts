/** A program may hide its last window before it asks, or before it saves. */
const lastWordsMilliseconds = 500;
/** For a window to close once its question has been answered. */
const answeredMilliseconds = 2000;
/** For a window that stays and opens no dialog. Its question may be inside it, where we can't see the answer. */
const unseenQuestionMilliseconds = 30_000;
const hangMilliseconds = 10_000;

export type Progress = 'asking' | 'refused' | 'busy' | 'over';

/** Judges what a program does after it was asked to close. Wayland has no answer to that but the windows' fate. */
export class Closing {
  private hasAsked = false;
  private lastPong: number;
  private lastWindow: number;
  private lastQuestion: number;

  constructor(
    private readonly firstWindows: readonly number[],
    now: number,
  ) {
    this.lastPong = this.lastWindow = this.lastQuestion = now;
  }

  pong(now: number): void {
    this.lastPong = now;
  }

  progress(windows: readonly number[], now: number): Progress {
    if (windows.length === 0) return now - this.lastWindow < lastWordsMilliseconds ? 'busy' : 'over';
    this.lastWindow = now;
    if (now - this.lastPong >= hangMilliseconds) return 'over';
    if (windows.some((id) => !this.firstWindows.includes(id))) {
      this.hasAsked = true;
      this.lastQuestion = now;
      return 'asking';
    }
    const patience = this.hasAsked ? answeredMilliseconds : unseenQuestionMilliseconds;
    return this.lastPong - this.lastQuestion < patience ? 'busy' : 'refused';
  }
}
