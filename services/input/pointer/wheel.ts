export const notch120 = 120;

/** One turn of a wheel, as each kind of client hears of it. Either may be 0. */
export interface Turn {
  /** In 120ths of a notch. */
  readonly value120: number;
  /** The notches that this turn completes. */
  readonly wholeNotches: number;
}

/** One axis of a wheel, which may turn by parts of a notch. It keeps what is too little to report. */
export class Wheel {
  private roundedOff120 = 0;
  private sinceNotch120 = 0;

  turn(notches: number): Turn {
    if (notches === 0) return { value120: 0, wholeNotches: 0 };
    const exact120 = this.roundedOff120 + notches * notch120;
    const value120 = Math.round(exact120);
    this.roundedOff120 = exact120 - value120;
    const gathered = value120 + (this.sinceNotch120 * notches > 0 ? this.sinceNotch120 : 0);
    this.sinceNotch120 = gathered % notch120;
    return { value120, wholeNotches: Math.trunc(gathered / notch120) };
  }
}
