import type { Point } from '#shared/geometry/rect';
import type { Ref } from '#shared/wire/ref';
import { within } from '#shared/within';
import type { DataDevice } from '../wayland/data-device';
import { Action, type Drag, type DropTarget } from './drag';
import { DragOffer } from './drag-offer';
import type { Surfaces } from './surfaces';

/** A client need not answer at all, so a quick drop waits no longer than this for its first word. */
const answerMs = 500;
const farAway = -10000;

/** A Wayland surface under a drag. */
export class SurfaceTarget implements DropTarget {
  private readonly devices: DataDevice[];
  private readonly offers: DragOffer[] = [];
  private position: Point | null = null;
  private time = 0;
  private inside = true;
  private away = false;
  private readonly firstAnswer: Promise<void>;
  private noteAnswer!: () => void;
  private givePointerBack: (() => void) | null;

  /** A drag from X has no `seat`. */
  constructor(
    private readonly surfaces: Surfaces,
    private readonly drag: Drag,
    private readonly window: number,
    readonly surface: Ref,
    seat: number | null,
  ) {
    this.devices = surfaces.devices.of(surface.clientId, seat);
    this.givePointerBack = surfaces.lendPointer(seat);
    this.firstAnswer = new Promise((resolve) => (this.noteAnswer = resolve));
    if (!drag.content || this.devices.length === 0) this.noteAnswer();
  }

  move(windowPosition: Point, time: number): void {
    const position = this.surfaces.positionIn(this.window, this.surface, windowPosition);
    if (!position) return;
    if (!this.position) for (const device of this.devices) this.enter(device, position);
    for (const offer of this.offers) offer.negotiate();
    // GTK and Qt look for a widget to drop on only when the pointer moves, so `enter` gets a motion too.
    for (const device of this.devices) device.sendMotion(time, position.x, position.y);
    this.position = position;
    this.time = time;
    this.report();
  }

  answered(): Promise<unknown> {
    return within(answerMs, this.firstAnswer);
  }

  drop(): boolean {
    const { taker } = this;
    const surfaceLives = this.position && this.surfaces.scenes.has(this.window);
    if (!surfaceLives || (this.drag.content && !taker)) {
      this.leave();
      return false;
    }
    for (const offer of this.offers) {
      if (offer === taker) offer.dropped = true;
      else offer.drag = null;
    }
    const receivers = taker ? [this.devices[this.offers.indexOf(taker)]] : this.devices;
    for (const device of receivers) device.sendDrop();
    this.sendLeave();
    return true;
  }

  leave(): void {
    for (const offer of this.offers) offer.drag = null;
    this.sendLeave();
    this.noteAnswer();
  }

  /** As `leave`, which must still follow, but the client hears only of a motion. */
  moveAway(): void {
    for (const offer of this.offers) offer.drag = null;
    if (this.position) for (const device of this.devices) device.sendMotion(this.time, farAway, farAway);
    this.away = true;
    this.endLoan();
  }

  /** A program may have several devices, such as its toolkit's and its own. */
  private get taker(): DragOffer | undefined {
    return this.offers.find((offer) => offer.takesDrop);
  }

  private enter(device: DataDevice, { x, y }: Point): void {
    const { drag } = this;
    const offer = drag.content && new DragOffer(device.childId(), drag, this.clientAnswered);
    if (offer) {
      this.offers.push(offer);
      device.sendDataOffer(offer);
      for (const mimeType of drag.content.mimeTypes) offer.sendOffer(mimeType);
      offer.negotiate();
    }
    device.sendEnter(this.surfaces.host.nextSerial(), this.surface, x, y, offer);
  }

  private sendLeave(): void {
    if (this.inside && this.position) for (const device of this.devices) device.sendLeave();
    this.inside = false;
    this.endLoan();
  }

  private endLoan(): void {
    this.givePointerBack?.();
    this.givePointerBack = null;
  }

  /** An answer is two requests, which come together. */
  private readonly clientAnswered = (): void =>
    this.surfaces.host.actor.defer(() => {
      this.report();
      this.noteAnswer();
    });

  private report(): void {
    if (!this.inside || this.away) return;
    const offer = this.taker ?? this.offers.find(({ alive }) => alive);
    this.drag.targetAnswered(offer?.acceptedType ?? null, offer?.action ?? Action.none);
  }
}
