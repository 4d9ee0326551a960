/** The plain and the shifted keysym of some keycodes. 0 is none. */
export type KeyPatches = ReadonlyMap<number, readonly number[]>;

const keycodeLine = /^\s*(<[^>\n]+>)\s*= (\d+);$/gm;

/** The name of each keycode in a keymap that xkbcommon has written. */
export function keyNamesOf(keymap: string): Map<number, string> {
  return new Map([...keymap.matchAll(keycodeLine)].map(([, name, keycode]) => [Number(keycode), name]));
}

/** The keycode of each name and alias. */
export function keycodesOf(keymap: string): Map<string, number> {
  const keycodes = new Map([...keyNamesOf(keymap)].map(([keycode, name]) => [name, keycode]));
  for (const [, alias, name] of keymap.matchAll(/^\s*alias (<[^>\n]+>)\s*= (<[^>\n]+>);$/gm)) {
    const keycode = keycodes.get(name);
    if (keycode) keycodes.set(alias, keycode);
  }
  return keycodes;
}

export function renumberKeymap(keymap: string, numbers: ReadonlyMap<number, number>): string {
  return keymap.replace(
    keycodeLine,
    (_, name: string, keycode: string) => `\t${name} = ${numbers.get(Number(keycode)) ?? keycode};`,
  );
}

/** Gives keys new keysyms, and a name to those that lack one. */
export function patchKeymap(keymap: string, names: ReadonlyMap<number, string>, patches: KeyPatches): string {
  let newNames = '';
  let keys = '';
  for (const [keycode, keysyms] of patches) {
    if (!keysyms.some(Boolean)) continue;
    const name = names.get(keycode) ?? `<X${keycode}>`;
    const levels = keysyms[1] ? keysyms : [keysyms[0]];
    if (!names.has(keycode)) newNames += `\t${name} = ${keycode};\n`;
    keys += `\treplace key ${name} { [ ${levels.map(spell).join(', ')} ] };\n`;
  }
  return appendTo('xkb_symbols', keys, appendTo('xkb_keycodes', newNames, keymap));
}

function spell(keysym: number): string {
  return keysym === 0 ? 'NoSymbol' : `0x${keysym.toString(16)}`;
}

function appendTo(section: string, lines: string, keymap: string): string {
  const end = keymap.indexOf('\n};', keymap.indexOf(`\n${section}`)) + 1;
  return keymap.slice(0, end) + lines + keymap.slice(end);
}

// Wine, GLFW and Chromium take a key's number for evdev's, whatever the keymap says. xrdp and XQuartz number theirs otherwise.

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
