import {
  XdgPositioner,
  XdgPositionerConstraintAdjustment as Adjustment,
  XdgPositionerError,
} from '#protocols/xdg-shell';
import { origin, rect } from '#shared/geometry/rect';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { Direction, Positioner, Side } from '../../shell/positioner';

const centre: Direction = { x: 0, y: 0 };

/** Qt 5 binds no later version and names no adjustments, so its menus would leave the screen. On X it moves them itself. */
const lastVersionOfQt5 = 2;
const stayOnScreen = Adjustment.flipX | Adjustment.flipY | Adjustment.slideX | Adjustment.slideY;

/** The anchor and gravity enums, in order. */
const directions: readonly (readonly [Side, Side])[] = [
  [0, 0],
  [0, -1],
  [0, 1],
  [-1, 0],
  [1, 0],
  [-1, -1],
  [-1, 1],
  [1, -1],
  [1, 1],
];

export class PositionerResource extends XdgPositioner {
  private rules: Omit<Positioner, 'size' | 'anchorRect'> & Partial<Positioner> = {
    anchor: centre,
    gravity: centre,
    offset: origin,
    adjustments: this.defaultAdjustments,
    reactive: false,
  };

  protected get defaultAdjustments(): number {
    return this.version <= lastVersionOfQt5 ? stayOnScreen : Adjustment.none;
  }

  /** Its rules as they are now, or null if they are incomplete. */
  snapshot(): Positioner | null {
    const { size, anchorRect } = this.rules;
    return size && anchorRect ? { ...this.rules, size, anchorRect } : null;
  }

  setSize(width: number, height: number): void {
    if (width <= 0 || height <= 0) throw this.invalid(`size ${width}x${height}`);
    this.change({ size: { width, height } });
  }

  setAnchorRect(x: number, y: number, width: number, height: number): void {
    if (width < 0 || height < 0) throw this.invalid(`anchor rectangle of ${width}x${height}`);
    this.change({ anchorRect: rect(x, y, width, height) });
  }

  setAnchor(anchor: number): void {
    this.change({ anchor: this.directionOf(anchor, 'anchor') });
  }

  setGravity(gravity: number): void {
    this.change({ gravity: this.directionOf(gravity, 'gravity') });
  }

  setConstraintAdjustment(adjustments: number): void {
    this.change({ adjustments });
  }

  setOffset(x: number, y: number): void {
    this.change({ offset: { x, y } });
  }

  setReactive(): void {
    this.change({ reactive: true });
  }

  /** Constraining needs only the parent's corner, which X has moved before the client hears of a new size. */
  setParentSize(): void {}

  setParentConfigure(): void {}

  protected directionOf(value: number, what: string): Direction {
    if (value >= directions.length) throw this.invalid(`${what} ${value}`);
    const [x, y] = directions[value];
    return { x, y };
  }

  protected invalid(what: string): ProtocolError {
    return new ProtocolError(this, XdgPositionerError.invalidInput, `invalid ${what}`);
  }

  private change(changes: Partial<Positioner>): void {
    this.rules = { ...this.rules, ...changes };
  }
}
