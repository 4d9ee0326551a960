import type { DmabufFormats, DmabufSupport } from '#shared/messages/dmabuf';

export interface FormatPair {
  readonly format: number;
  readonly modifier: bigint;
}

/** What clients may use. A tranche is a list of places in `pairs`. */
export interface DmabufOffer {
  readonly device: number;
  readonly pairs: readonly FormatPair[];
  /** For fullscreen surfaces, before the others. */
  readonly scanout: readonly number[];
  /** Best first. A client that is offered LINEAR beside the implicit modifier would take LINEAR, and draw slowly. */
  readonly tranches: readonly (readonly number[])[];
}

export function offerOf({ device, scanout, preferred, others }: DmabufSupport): DmabufOffer {
  const pairs: FormatPair[] = [];
  const places = new Map<string, number>();
  const placeOf = (format: number, modifier: bigint): number => {
    const key = `${format} ${modifier}`;
    const place = places.get(key) ?? pairs.push({ format, modifier }) - 1;
    places.set(key, place);
    return place;
  };
  // Firefox reads only the first run of a format's pairs.
  const trancheOf = (formats: DmabufFormats): number[] => {
    const byFormat = new Map<number, number[]>();
    for (const { format, modifiers } of formats)
      byFormat.set(format, [
        ...(byFormat.get(format) ?? []),
        ...modifiers.map((modifier) => placeOf(format, modifier)),
      ]);
    return [...new Set([...byFormat.values()].flat())];
  };
  const first = trancheOf(preferred);
  const second = trancheOf(others).filter((place) => place >= first.length);
  return {
    device,
    pairs,
    scanout: trancheOf(scanout),
    tranches: [first, second].filter(({ length }) => length > 0),
  };
}
