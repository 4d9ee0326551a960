import { Actor, allocateSharedState } from '#shared/actor/actor';
import { allocateNetwork } from '#shared/actor/mailbox';
import type { Config } from '#shared/config';
import { messageOf } from '#shared/log';
import { services } from '#shared/services';
import { atomName, internAtom, internAtoms } from '#shared/x/atoms';
import { none, XConnection } from '#shared/x/connection';
import { getWords } from '#shared/x/properties';
import { XRequest } from '#shared/x/request';
import { windowManagerAtomNames, WindowManagerReader, type WindowManager } from '#shared/x/window-manager';
import { UserError } from '../user-error';

export type Version = readonly [major: number, minor: number];

/** How to ask an extension for its version: the request, and the bytes of each number in the reply. */
type VersionQuery = readonly [request: (opcode: number) => XRequest, bytes: 1 | 2 | 4];

const inWords = (major: number, minor: number): VersionQuery => [
  (opcode) => new XRequest(opcode).card32(major, minor),
  4,
];

const versionQueries = {
  RENDER: inWords(0, 11),
  SHAPE: [(opcode) => new XRequest(opcode), 2],
  XFIXES: inWords(6, 0),
  XKEYBOARD: [(opcode) => new XRequest(opcode).card16(1, 0), 2],
  XInputExtension: [(opcode) => new XRequest(opcode, 47).card16(2, 4), 2],
  'MIT-SHM': [(opcode) => new XRequest(opcode), 2],
  Present: inWords(1, 2),
  SYNC: [(opcode) => new XRequest(opcode).card8(3, 1), 1],
  RANDR: inWords(1, 6),
  DRI3: inWords(1, 2),
  'MIT-SCREEN-SAVER': [(opcode) => new XRequest(opcode).card8(1, 1), 2],
} satisfies Record<string, VersionQuery>;

export type ExtensionName = keyof typeof versionQueries;

export interface DesktopSurvey {
  readonly extensions: ReadonlyMap<ExtensionName, Version | null>;
  readonly windowManager: WindowManager | null;
  readonly composited: boolean;
  /** The XIM servers that run. */
  readonly inputMethods: readonly string[];
}

/** An X connection belongs to an actor. This one has no peers. */
function loneActor(config: Config): Actor {
  return new Actor({
    service: 'window-manager-bridge',
    config,
    network: allocateNetwork(services, 16),
    ...allocateSharedState(),
    isReplacement: false,
  });
}

async function versionOf(x: XConnection, name: ExtensionName): Promise<Version | null> {
  const [request, bytes] = versionQueries[name];
  const extension = await x.queryExtension(name);
  const reply = extension && (await x.ask(request(extension.majorOpcode)));
  return reply && [reply.readUIntLE(8, bytes), reply.readUIntLE(8 + bytes, bytes)];
}

async function namesIn(x: XConnection, window: number, property: string): Promise<string[]> {
  const atoms = await getWords(x, window, await internAtom(x, property));
  return (await Promise.all(atoms.map((atom) => atomName(x, atom)))).filter((name) => name !== null);
}

async function isOwned(x: XConnection, selection: string): Promise<boolean> {
  return (await x.getSelectionOwner(await internAtom(x, selection))) !== none;
}

export function openConnection(config: Config): Promise<XConnection> {
  return XConnection.open(loneActor(config)).catch((error: unknown) => {
    throw new UserError(messageOf(error));
  });
}

export async function surveyDesktop(x: XConnection): Promise<DesktopSurvey> {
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
