/** Each resource's class. */
const classes = {
  renderer: 'Renderer',
  additionalModifiersOfScreen0: 'AdditionalModifiers',
  monitorScales: 'MonitorScales',
  ximFont: 'XimFont',
  ximStyles: 'XimStyles',
  keepAbove: 'KeepAbove',
  wmProtocols: 'WmProtocols',
  privilegedProtocols: 'PrivilegedProtocols',
  idleInhibitCommand: 'IdleInhibitCommand',
  idleIntervalCommand: 'IdleInhibitCommand',
  idleDeinhibitCommand: 'IdleDeinhibitCommand',
  idleCommandInterval: 'IdleCommandInterval',
};

export type ResourceName = keyof typeof classes | `additionalModifiersOfScreen${number}`;

export const resourceNames = Object.keys(classes) as ResourceName[];

export function classOf(name: ResourceName): string {
  return classes[name.replace(/\d+$/, '0') as keyof typeof classes];
}

/** Whether `edits` letters that are added, left out, changed or swapped turn one word into the other. */
function differsBy(edits: number, a: string, b: string): boolean {
  if (Math.abs(a.length - b.length) > edits) return false;
  if (a === b) return true;
  const [restOfA, restOfB] = [a.slice(1), b.slice(1)];
  if (a[0] === b[0]) return differsBy(edits, restOfA, restOfB);
  const mended = [
    [restOfA, b],
    [a, restOfB],
    [restOfA, restOfB],
    [a.charAt(1) + a.charAt(0) + a.slice(2), b],
  ];
  return edits > 0 && mended.some(([one, other]) => differsBy(edits - 1, one, other));
}

/** In a short name, two changes make another word, as `xftFont` is to `ximFont`. */
export function resembles(word: string, name: string): boolean {
  return differsBy(name.length < 10 ? 1 : 2, word.toLowerCase(), name.toLowerCase());
}

/** The resource whose name or class the word is, but for a slip. */
export function resourceLike(word: string): ResourceName | undefined {
  const screen = Number(/\d*$/.exec(word)?.[0]);
  const names = resourceNames.map((name) => name.replace(/0$/, String(screen)) as ResourceName);
  return names.find((name) => resembles(word, name)) ?? names.find((name) => resembles(word, classOf(name)));
}
