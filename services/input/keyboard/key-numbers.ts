// Wine, GLFW and Chromium take a key's number for evdev's, whatever the keymap says. xrdp and XQuartz number theirs otherwise.
import { keycodesOf, renumberKeymap } from './keymap-text';

/** evdev's keycode for each of the server's. One that is missing is the same in both. */
export type KeyNumbers = ReadonlyMap<number, number>;

/** The oldest key that evdev has moved. */
const sign = { name: '<UP>', keycode: 111 };
const serversKeycodes = Array.from({ length: 247 }, (_, index) => 9 + index);

/** Keys go by their XKB names. One that evdev has no name for keeps its number, or takes a free one. */
export function evdevNumbersFor(names: ReadonlyMap<number, string>, evdevKeymap: () => string): KeyNumbers {
  const numbers = new Map<number, number>();
  if (names.get(sign.keycode) === sign.name) return numbers;
  const evdev = keycodesOf(evdevKeymap());
  const free = new Set([...serversKeycodes, ...evdev.values()]);
  const give = (keycode: number, number: number | undefined): void => {
    if (number !== undefined && !numbers.has(keycode) && free.delete(number)) numbers.set(keycode, number);
  };
  for (const [keycode, name] of names) give(keycode, evdev.get(name));
  for (const keycode of serversKeycodes) give(keycode, keycode);
  for (const keycode of serversKeycodes) give(keycode, [...free][0]);
  return numbers;
}

/** A keymap for clients, and the numbers that go with it. */
export class ClientKeymap {
  readonly bytes: Buffer;

  constructor(
    text: string,
    private readonly numbers: KeyNumbers,
  ) {
    this.bytes = Buffer.from(`${numbers.size > 0 ? renumberKeymap(text, numbers) : text}\0`);
  }

  keycodeOf(serversKeycode: number): number {
    return this.numbers.get(serversKeycode) ?? serversKeycode;
  }
}
