import type { Keyboard } from '../keyboard/keyboard';
import type { Modifiers } from '../x/modifiers';

export interface KeyStroke {
  readonly key: number;
  readonly pressed: boolean;
  readonly repeated: boolean;
  readonly time: number;
  /** As they were just before. */
  readonly modifiers: Modifiers;
}

export interface KeyTaker {
  readonly wantsKeys: boolean;
  /** Settles once the method has read the key, with false if it never got it. */
  offerKey(stroke: KeyStroke): Promise<boolean>;
}

type KeySink = Pick<Keyboard, 'keysDown' | 'modifiers' | 'sendKey' | 'setModifiers'>;

/** How long a key may wait before the method counts as hung. */
const patienceMs = 1500;
const rememberedPresses = 32;

/**
 * Shows keys to the input method one at a time, and holds back all that follows a key until the
 * method has read it. The method returns the presses that it doesn't want.
 */
export class KeyRelay {
  /** Whether the method has stopped answering. Keys go round it until it catches up. */
  stalled = false;
  private readonly queue: (KeyStroke | (() => void))[] = [];
  private offered: KeyStroke | null = null;
  private timer: NodeJS.Timeout | undefined;
  /** Presses that the method may yet return: some do so only after they have read on. */
  private unanswered: KeyStroke[] = [];
  /** The presses of the keys that are really down, as far as the queue has got. */
  private readonly held = new Map<number, KeyStroke>();

  constructor(
    private readonly keyboard: KeySink,
    private readonly taker: KeyTaker,
  ) {}

  /** Whether keys must come through here. */
  get engaged(): boolean {
    return this.busy || (!this.stalled && this.taker.wantsKeys);
  }

  addKey(stroke: KeyStroke): void {
    this.queue.push(stroke);
    this.advance();
  }

  /** Runs `task` after the keys so far, which is at once unless some are waiting. */
  addTask(task: () => void): void {
    if (this.busy) this.queue.push(task);
    else task();
  }

  keyReturned(key: number, time: number): void {
    if (this.stalled) return;
    const { keyboard } = this;
    const present = keyboard.modifiers;
    const index = this.unanswered.findIndex((stroke) => stroke.key === key && stroke.time === time);
    const stroke = this.unanswered.splice(0, index + 1).pop();
    keyboard.setModifiers(stroke?.modifiers ?? present);
    keyboard.sendKey(key, true, time);
    if (!stroke || this.held.get(key) !== stroke) keyboard.sendKey(key, false, time);
    keyboard.setModifiers(present);
  }

  /** For when the method that hung has been replaced. */
  startAfresh(): void {
    this.stalled = false;
  }

  private get busy(): boolean {
    return this.offered !== null || this.queue.length > 0;
  }

  private advance(): void {
    while (!this.offered) {
      const next = this.queue.shift();
      if (!next) return;
      if (typeof next === 'function') next();
      else this.take(next);
    }
  }

  private take(stroke: KeyStroke): void {
    // The client repeats the keys that it has. X's repeats are for those that the method kept.
    if (stroke.repeated && this.keyboard.keysDown.has(stroke.key)) return;
    this.keyboard.setModifiers(stroke.modifiers);
    if (stroke.pressed) this.held.set(stroke.key, stroke);
    else this.held.delete(stroke.key);
    if (this.stalled || !this.taker.wantsKeys) return this.deliver(stroke);
    this.offered = stroke;
    if (stroke.pressed) this.unanswered = [...this.unanswered.slice(-rememberedPresses), stroke];
    this.timer = setTimeout(() => {
      this.stalled = true;
      this.settle(stroke, false);
    }, patienceMs);
    void this.taker.offerKey(stroke).then((read) => {
      if (this.offered === stroke) this.settle(stroke, read);
      else this.stalled = false;
    });
  }

  /** A release is always ours to deliver, or a method that swallowed it would leave the key stuck. */
  private settle(stroke: KeyStroke, read: boolean): void {
    clearTimeout(this.timer);
    if (!stroke.pressed || (!read && this.unanswered.includes(stroke))) this.deliver(stroke);
    this.offered = null;
    this.advance();
  }

  private deliver({ key, pressed, time, repeated }: KeyStroke): void {
    if (!repeated) this.keyboard.sendKey(key, pressed, time);
  }
}
