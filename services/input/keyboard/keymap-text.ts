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
