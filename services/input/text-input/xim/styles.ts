import type { XimStyle } from '#shared/config';

const preeditBits: Readonly<Record<XimStyle, number>> = {
  offTheSpot: 1,
  onTheSpot: 2,
  overTheSpot: 4,
  rootWindow: 8,
};

enum Status {
  area = 0x100,
  callbacks = 0x200,
  ownWindow = 0x400,
  none = 0x800,
}

export interface Style {
  readonly name: XimStyle;
  readonly bits: number;
  readonly hasStatusArea: boolean;
}

/** The first of the user's styles that the method offers. A Wayland client can't show a status, so callbacks come last. */
export function chooseStyle(wanted: readonly XimStyle[], offered: readonly number[]): Style | undefined {
  const statuses = [Status.ownWindow, Status.none, Status.area, Status.callbacks];
  return wanted
    .flatMap((name) =>
      statuses.map((status) => ({
        name,
        bits: preeditBits[name] | status,
        hasStatusArea: status === Status.area,
      })),
    )
    .find(({ bits }) => offered.includes(bits));
}
