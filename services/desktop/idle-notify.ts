import { ExtIdleNotificationV1, ExtIdleNotifierV1 } from '#protocols/ext-idle-notify-v1';
import { clamp } from '#shared/geometry/rect';
import { Quota } from '#shared/wayland/quota';
import type { NewId } from '#shared/wayland/resource';
import type { WaylandHost } from '#shared/wayland/wayland-host';
import type { XConnection } from '#shared/x/connection';
import { XExtension } from '#shared/x/extension';
import { align, card16, card32, card8, event, list, pad, request, struct, text } from '#shared/x/layout';
import { limits } from './limits';
import { anyRawEvent, type RawInput } from './raw-input';

const systemCounter = struct({
  id: card32,
  _resolution: pad(8),
  length: card16,
  name: text('length'),
  _: align,
});
const requests = {
  initialize: request(0, { major: card8, minor: card8 }, {}),
  listSystemCounters: request(1, {}, { count: card32, _: pad(20), counters: list(systemCounter, 'count') }),
  createAlarm: request(8, {
    alarm: card32,
    mask: card32,
    counter: card32,
    _absolute: pad(4),
    _valueHigh: pad(4),
    value: card32,
    test: card32,
    _delta: pad(8),
  }),
  destroyAlarm: request(11, { alarm: card32 }),
};
const alarmNotify = event({
  alarm: card32,
  _high: pad(4),
  idleMs: card32,
  _valueAndTime: pad(12),
  state: card8,
});
/** Every field up to the delta. A delta of 0 makes an alarm fire once. */
const alarmFields = 0b11111;
const [atLeast, atMost] = [2, 3];
const destroyed = 2;
/** The counter must have room to fall below it. */
const leastTimeoutMs = 10;
const longestTimerMs = 0x7fffffff;

const quota = new Quota(limits.idleNotifications, 'idle notifications');

class Notification extends ExtIdleNotificationV1 {
  private idle = false;
  private stopWaiting = (): void => {};

  constructor(
    id: NewId,
    private readonly all: IdleNotifications,
    private readonly timeoutMs: number,
  ) {
    super(id);
    all.members.add(this);
    quota.charge(this.client, 1);
    this.restart();
  }

  /** X's counter says nothing of how long this object has lived, or how long ago an inhibitor ended. */
  restart(): void {
    this.stopWaiting();
    this.resume();
    if (this.all.inhibited) return;
    const timer = setTimeout(() => this.awaitIdle(), Math.min(this.timeoutMs, longestTimerMs));
    this.stopWaiting = () => clearTimeout(timer);
  }

  protected override cleanUp(): void {
    this.stopWaiting();
    this.all.members.delete(this);
    quota.charge(this.client, -1);
  }

  private awaitIdle(): void {
    this.stopWaiting = this.all.alarm(atLeast, Math.max(this.timeoutMs, leastTimeoutMs), (idleMs) => {
      this.idle = true;
      this.sendIdled();
      this.stopWaiting = this.all.alarm(atMost, idleMs - 1, () => {
        this.resume();
        this.awaitIdle();
      });
    });
  }

  private resume(): void {
    if (this.idle) this.sendResumed();
    this.idle = false;
  }
}

/** Inhibitors, ours and X programs', reset X's counter, so this goes by the input itself. */
class InputNotification extends ExtIdleNotificationV1 {
  private idle = false;
  private readonly timer: NodeJS.Timeout;
  private readonly stopListening: () => void;

  constructor(id: NewId, input: RawInput, timeoutMs: number) {
    super(id);
    const expire = (): void => {
      this.idle = true;
      this.sendIdled();
    };
    this.timer = setTimeout(expire, clamp(timeoutMs, leastTimeoutMs, longestTimerMs));
    this.stopListening = input.listen(anyRawEvent, () => {
      if (this.idle) this.sendResumed();
      this.idle = false;
      this.timer.refresh();
    });
    quota.charge(this.client, 1);
  }

  protected override cleanUp(): void {
    clearTimeout(this.timer);
    this.stopListening();
    quota.charge(this.client, -1);
  }
}

/** ext-idle-notify, mostly by alarms on the server's IDLETIME counter. */
export class IdleNotifications {
  readonly members = new Set<Notification>();
  inhibited = false;
  private readonly alarms = new Map<number, (idleMs: number) => void>();

  /** Null if the server has no such counter. */
  static async open(x: XConnection, input: Promise<RawInput>): Promise<IdleNotifications | null> {
    const sync = await XExtension.open(x, 'SYNC');
    await sync?.ask(requests.initialize, { major: 3, minor: 0 });
    const counter = (await sync?.ask(requests.listSystemCounters, {}))?.counters.find(
      ({ name }) => name === 'IDLETIME',
    );
    return sync && counter ? new IdleNotifications(x, sync, counter.id, await input) : null;
  }

  private constructor(
    private readonly x: XConnection,
    private readonly sync: XExtension,
    private readonly counter: number,
    private readonly input: RawInput,
  ) {
    x.actor.gauge('alarms', () => this.alarms.size);
    x.onRawEvent(sync.firstEvent + 1, (bytes, at) => {
      const { alarm, idleMs, state } = alarmNotify(bytes, at);
      if (state !== destroyed) this.alarms.get(alarm)?.(idleMs);
    });
  }

  offer(host: WaylandHost): void {
    const { input } = this;
    const create = (id: NewId, timeoutMs: number): Notification => new Notification(id, this, timeoutMs);
    class Notifier extends ExtIdleNotifierV1 {
      getIdleNotification(id: NewId, timeoutMs: number): Notification {
        return create(id, timeoutMs);
      }

      getInputIdleNotification(id: NewId, timeoutMs: number): InputNotification {
        return new InputNotification(id, input, timeoutMs);
      }
    }
    host.offer(Notifier, (id) => new Notifier(id));
  }

  setInhibited(inhibited: boolean): void {
    if (inhibited === this.inhibited) return;
    this.inhibited = inhibited;
    for (const member of this.members) member.restart();
  }

  /** Runs `then` once, as soon as the counter passes the test, which may be at once. Returns how to cancel that. */
  alarm(test: number, value: number, then: (idleMs: number) => void): () => void {
    const { x, sync, counter, alarms } = this;
    const alarm = x.ids.allocate();
    const cancel = (): void => {
      if (alarms.get(alarm) !== fire) return;
      alarms.delete(alarm);
      sync.send(requests.destroyAlarm, { alarm });
      // Its last event may still be on the way.
      x.afterRoundTrip(() => x.ids.release(alarm));
    };
    const fire = (idleMs: number): void => {
      cancel();
      then(idleMs);
    };
    alarms.set(alarm, fire);
    sync.send(requests.createAlarm, { alarm, mask: alarmFields, counter, value, test });
    return cancel;
  }
}
