import {
  WpCommitTimerV1,
  WpCommitTimerV1Error as TimerError,
  WpCommitTimingManagerV1,
  WpCommitTimingManagerV1Error,
} from '#protocols/commit-timing-v1';
import type { Actor } from '#shared/actor/actor';
import { nowMicroseconds } from '#shared/clock';
import { Addon } from '#shared/wayland/addon';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import type { Context } from '../context';
import type { Commit } from '../core/commit';
import type { Surface } from '../core/surface';
import { OnlyOne } from '../only-one';

const timers = new OnlyOne(WpCommitTimerV1.interfaceName, WpCommitTimingManagerV1Error.commitTimerExists);
const timetables = new Addon<Surface, Timetable>();
/** Node takes a longer delay for none at all. */
const longestDelayMs = 0x7fffffff;

/** Holds a surface's commits until the refresh before their times. It outlives the object that set them. */
class Timetable {
  /** The last commit that was given a time. */
  timed: Commit | null = null;
  private alarm: NodeJS.Timeout | undefined;
  private alarmTime = Infinity;

  constructor(
    private readonly surface: Surface,
    private readonly actor: Actor,
  ) {
    timetables.set(surface, this);
    surface.destroyed.listen(() => clearTimeout(this.alarm));
  }

  hold(microseconds: number): void {
    this.timed = this.surface.pending;
    this.timed.blockers.push(() => this.isEarly(microseconds));
  }

  /** Only a commit that is next in line is asked, so one alarm serves them all. */
  private isEarly(time: number): boolean {
    const microseconds = this.surface.root.treeListener?.deadlineFor?.(time) ?? time;
    const delayMs = (microseconds - nowMicroseconds()) / 1000;
    if (delayMs <= 0 || !this.surface.alive) return false;
    if (microseconds >= this.alarmTime) return true;
    clearTimeout(this.alarm);
    this.alarmTime = microseconds;
    this.alarm = setTimeout(() => this.ring(), Math.min(Math.ceil(delayMs), longestDelayMs));
    return true;
  }

  private ring(): void {
    this.alarmTime = Infinity;
    this.actor.turn(() => {
      this.actor.suspect = this.surface.clientId;
      this.surface.retryCommits();
    });
  }
}

class CommitTimer extends WpCommitTimerV1 {
  constructor(
    id: NewId,
    private readonly surface: Surface,
    private readonly timetable: Timetable,
  ) {
    super(id);
  }

  setTimestamp(secondsHigh: number, secondsLow: number, nanoseconds: number): void {
    const { surface, timetable } = this;
    if (!surface.alive)
      throw new ProtocolError(this, TimerError.surfaceDestroyed, 'its surface is destroyed');
    if (nanoseconds >= 1e9)
      throw new ProtocolError(
        this,
        TimerError.invalidTimestamp,
        `${nanoseconds} nanoseconds are a second or more`,
      );
    if (timetable.timed === surface.pending)
      throw new ProtocolError(this, TimerError.timestampExists, 'the commit already has a time');
    timetable.hold((secondsHigh * 2 ** 32 + secondsLow) * 1e6 + nanoseconds / 1e3);
  }
}

export function offerCommitTiming({ host, actor }: Context): void {
  class Manager extends WpCommitTimingManagerV1 {
    getTimer(id: NewId, surface: Surface): WpCommitTimerV1 {
      const timetable = timetables.of(surface) ?? new Timetable(surface, actor);
      return timers.create(this, surface, () => new CommitTimer(id, surface, timetable));
    }
  }
  host.offer(Manager, (id) => new Manager(id));
}
