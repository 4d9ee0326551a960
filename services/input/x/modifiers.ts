/** The depressed, latched and locked modifiers and the layout group, a byte each, so that `===` compares them. */
export type Modifiers = number;

export function packModifiers(depressed: number, latched: number, locked: number, group: number): Modifiers {
  return depressed | (latched << 8) | (locked << 16) | (group << 24);
}

export const depressedOf = (modifiers: Modifiers): number => modifiers & 0xff;
export const latchedOf = (modifiers: Modifiers): number => (modifiers >> 8) & 0xff;
export const lockedOf = (modifiers: Modifiers): number => (modifiers >> 16) & 0xff;
export const groupOf = (modifiers: Modifiers): number => modifiers >> 24;

/** As in the `state` of a core event. */
export function coreStateOf(modifiers: Modifiers): number {
  return depressedOf(modifiers) | latchedOf(modifiers) | lockedOf(modifiers) | (groupOf(modifiers) << 13);
}

export const modifiersOfCoreState = (state: number): Modifiers =>
  packModifiers(state & 0xff, 0, 0, (state >> 13) & 3);
