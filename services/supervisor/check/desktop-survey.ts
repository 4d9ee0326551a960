import { atomName, internAtom, internAtoms } from '#shared/x/atoms';
import { none, type AnyXConnection } from '#shared/x/connection';
import { XExtension } from '#shared/x/extension';
import { card16, card32, card8, request, type Field, type Request } from '#shared/x/layout';
import { getWords } from '#shared/x/properties';
import { windowManagerAtomNames, WindowManagerReader, type WindowManager } from '#shared/x/window-manager';

export type Version = readonly [major: number, minor: number];

type Numbers = Readonly<Record<'major' | 'minor', number>>;

/** How to ask an extension for its version, and the newest one that we know. */
type VersionQuery = readonly [Request<Numbers, Numbers>, Numbers];

/** `asked` is null for an extension that is told no version. */
function query(
  asked: Field<number> | null,
  answered: Field<number>,
  major = 0,
  minor = 0,
  opcode = 0,
): VersionQuery {
  const layout = asked ? { major: asked, minor: asked } : ({} as Record<keyof Numbers, Field<number>>);
  return [request(opcode, layout, { major: answered, minor: answered }), { major, minor }];
}

const versionQueries = {
  RENDER: query(card32, card32, 0, 11),
  SHAPE: query(null, card16),
  XFIXES: query(card32, card32, 6, 0),
  XKEYBOARD: query(card16, card16, 1, 0),
  XInputExtension: query(card16, card16, 2, 4, 47),
  'MIT-SHM': query(null, card16),
  Present: query(card32, card32, 1, 2),
  SYNC: query(card8, card8, 3, 1),
  RANDR: query(card32, card32, 1, 6),
  DRI3: query(card32, card32, 1, 2),
  'MIT-SCREEN-SAVER': query(card8, card16, 1, 1),
} satisfies Record<string, VersionQuery>;

export type ExtensionName = keyof typeof versionQueries;

export interface DesktopSurvey {
  readonly extensions: ReadonlyMap<ExtensionName, Version | null>;
  readonly windowManager: WindowManager | null;
  readonly composited: boolean;
  /** The XIM servers that run. */
  readonly inputMethods: readonly string[];
}

async function versionOf(x: AnyXConnection, name: ExtensionName): Promise<Version | null> {
  const reply = await (await XExtension.open(x, name))?.ask(...versionQueries[name]);
  return reply ? [reply.major, reply.minor] : null;
}

async function namesIn(x: AnyXConnection, window: number, property: string): Promise<string[]> {
  const atoms = await getWords(x, window, await internAtom(x, property));
  return (await Promise.all(atoms.map((atom) => atomName(x, atom)))).filter((name) => name !== null);
}

async function isOwned(x: AnyXConnection, selection: string): Promise<boolean> {
  return (await x.getSelectionOwner(await internAtom(x, selection))) !== none;
}

export async function surveyDesktop(x: AnyXConnection): Promise<DesktopSurvey> {
  const extensions = new Map<ExtensionName, Version | null>();
  for (const name of Object.keys(versionQueries) as ExtensionName[])
    extensions.set(name, await versionOf(x, name));
  const inputMethods = [];
  for (const server of await namesIn(x, x.screen.firstRoot, 'XIM_SERVERS'))
    if (await isOwned(x, server)) inputMethods.push(server.replace('@server=', ''));
  const windowManager = await new WindowManagerReader(x, await internAtoms(x, windowManagerAtomNames)).read();
  const composited = await isOwned(x, `_NET_WM_CM_S${x.screen.number}`);
  return { extensions, windowManager, composited, inputMethods };
}
