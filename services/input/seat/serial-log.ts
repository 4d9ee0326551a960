import type { ClientId } from '#shared/wire/ref';
import type { UserActions } from './user-actions';

const remembered = 128;

/** The serials of a seat's latest events, to check what clients claim the user did. */
export class SerialLog {
  private readonly serials = new Uint32Array(remembered);
  private readonly clients = new Int32Array(remembered);
  private readonly times = new Uint32Array(remembered);
  private next = 0;

  /** `nextSerial` gives one for an event that no request can name later, such as a leave. */
  constructor(
    readonly nextSerial: () => number,
    readonly actions: UserActions,
  ) {}

  /** A new serial for an event to `client`. `time` is 0 for one that shows no intent, as hovering doesn't. */
  issue(client: ClientId, time: number): number {
    const serial = this.nextSerial();
    this.serials[this.next] = serial;
    this.clients[this.next] = client;
    this.times[this.next] = time;
    this.next = (this.next + 1) % remembered;
    return serial;
  }

  /** As `issue`, for what the user did on purpose in one of the client's windows. */
  issueForAction(client: ClientId, time: number): number {
    this.actions.note(client);
    return this.issue(client, time);
  }

  /** The time that it was issued with, or null unless it is a recent serial of that client's. */
  timeOf(client: ClientId, serial: number): number | null {
    const index = this.serials.indexOf(serial);
    return index >= 0 && this.clients[index] === client ? this.times[index] : null;
  }
}
