import coreRequests from 'x11/lib/corereqs';
import { none } from './connection';
import { card16, card32, decoder, pad, text } from './layout';
import type { XHost, XTransport } from './transport';

/** The atoms that every server has, as far as we use them. */
export enum Predefined {
  PRIMARY = 1,
  ATOM = 4,
  CARDINAL = 6,
  INTEGER = 19,
  RESOURCE_MANAGER = 23,
  STRING = 31,
  WINDOW = 33,
  WM_HINTS = 35,
  WM_CLIENT_MACHINE = 36,
  WM_ICON_NAME = 37,
  WM_NAME = 39,
  WM_NORMAL_HINTS = 40,
  WM_SIZE_HINTS = 41,
  WM_CLASS = 67,
  WM_TRANSIENT_FOR = 68,
}

export type Atoms<Name extends string> = Readonly<Record<Name, number>>;

const replyHeaderBytes = 8;
const atomReply = decoder({ atom: card32 }, replyHeaderBytes);
const nameReply = decoder({ length: card16, _: pad(22), name: text('length', 'latin1') }, replyHeaderBytes);

export async function internAtom(x: XTransport<XHost>, name: string): Promise<number> {
  const reply = await x.ask(coreRequests.InternAtom[0](false, name));
  return reply ? atomReply(reply).atom : none;
}

/** Interns them all in one round trip. */
export async function internAtoms<const Name extends string>(
  x: XTransport<XHost>,
  names: readonly Name[],
): Promise<Atoms<Name>> {
  const atoms = await Promise.all(names.map((name) => internAtom(x, name)));
  return Object.fromEntries(names.map((name, index) => [name, atoms[index]])) as Atoms<Name>;
}

/** Null if the server has no such atom. */
export async function atomName(x: XTransport<XHost>, atom: number): Promise<string | null> {
  const reply = await x.ask(coreRequests.GetAtomName[0](atom));
  return reply && nameReply(reply).name;
}
