export interface IdleCommand {
  readonly purpose: 'inhibit' | 'interval' | 'deinhibit';
  /** Null does nothing, but keeps its place. */
  readonly text: string | null;
  /** The command that is owed once this one has begun. */
  readonly undo?: string | null;
}

/** Past this, a change and its undoing cancel out, so a slow command can't build a backlog without end. */
const mostWaiting = 16;

/** Runs commands one at a time, in order. */
export class CommandQueue {
  private waiting: IdleCommand[] = [];
  private running = false;

  constructor(private readonly run: (command: IdleCommand) => Promise<void>) {}

  add(command: IdleCommand): void {
    // A reminder that has not begun is of no use beside a newer one, or after the end.
    this.waiting = this.waiting.filter(({ purpose }) => purpose !== 'interval');
    if (command.purpose !== 'interval' && this.waiting.length >= mostWaiting) this.waiting.pop();
    else this.waiting.push(command);
    if (!this.running) void this.runAll();
  }

  private async runAll(): Promise<void> {
    this.running = true;
    for (let next = this.waiting.shift(); next; next = this.waiting.shift()) await this.run(next);
    this.running = false;
  }
}
