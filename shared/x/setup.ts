// The first two messages of an X connection. The `x11` package takes time by the square of the number of visuals to
// read the second, and a server with GLX has hundreds.
import { align, bytes, card16, card32, card8, decoder, list, pad, struct, text } from './layout';

export interface XVisual {
  readonly id: number;
  readonly depth: number;
  readonly redMask: number;
}

export interface XScreen {
  readonly number: number;
  readonly root: number;
  /** Screen 0's root, which has the properties of the whole display, such as `RESOURCE_MANAGER`. */
  readonly firstRoot: number;
  readonly rootVisual: number;
  readonly rootDepth: number;
  readonly defaultColormap: number;
  /** The sizes are those at the time of connecting. */
  readonly width: number;
  readonly height: number;
  readonly widthMm: number;
  readonly heightMm: number;
  /** The first true-colour one that has those properties. A server with GLX has hundreds, so it reads no more than it must. */
  findVisual(wanted: Partial<Pick<XVisual, 'id' | 'depth'>>): XVisual | undefined;
}

export interface XSetup {
  readonly screen: XScreen;
  readonly idBase: number;
  readonly idMask: number;
  readonly mostRequestBytes: number;
}

const littleEndian = 0x6c;
const success = 1;
const trueColor = 4;
const headerBytes = 8;
const visualBytes = 24;

const greeting = struct({
  byteOrder: card16,
  major: card16,
  minor: card16,
  nameLength: card16,
  dataLength: card16,
  _unused: pad(2),
  name: text('nameLength', 'latin1'),
  _afterName: align,
  data: text('dataLength', 'latin1'),
  _afterData: align,
});

const readHeader = decoder({ status: card8, reasonLength: card8, _version: pad(4), words: card16 });
const readVisual = decoder({ id: card32, visualClass: card8, _colormap: pad(3), redMask: card32 });

const depth = struct({
  bits: card8,
  _unused: pad(1),
  visualCount: card16,
  _more: pad(4),
  visuals: bytes(({ visualCount }) => visualCount * visualBytes),
});

const screen = struct({
  root: card32,
  defaultColormap: card32,
  _pixelsAndEventMask: pad(12),
  width: card16,
  height: card16,
  widthMm: card16,
  heightMm: card16,
  _installedMaps: pad(4),
  rootVisual: card32,
  _backingStore: pad(2),
  rootDepth: card8,
  depthCount: card8,
  depths: list(depth, 'depthCount'),
});

const readAcceptance = decoder(
  {
    _release: pad(4),
    idBase: card32,
    idMask: card32,
    _motionBufferSize: pad(4),
    vendorLength: card16,
    mostRequestWords: card16,
    screenCount: card8,
    formatCount: card8,
    _imagesAndKeycodes: pad(10),
    _vendor: bytes('vendorLength'),
    _afterVendor: align,
    _formats: bytes(({ formatCount }) => formatCount * 8),
    screens: list(screen, 'screenCount'),
  },
  headerBytes,
);

/** The cookie's name and data hold one byte in each character. */
export function packSetupRequest(name: string, data: string): Buffer {
  const out: number[] = [];
  const lengths = { nameLength: name.length, dataLength: data.length };
  greeting.write(out, { byteOrder: littleEndian, major: 11, minor: 0, ...lengths, name, data });
  return Buffer.from(out);
}

/** Null until all of the reply has come. It throws the server's reason for a refusal. */
export function readSetupReply(reply: Buffer, screenNumber: number): XSetup | null {
  if (reply.length < headerBytes) return null;
  const { status, reasonLength, words } = readHeader(reply);
  if (reply.length < headerBytes + words * 4) return null;
  if (status !== success)
    throw new Error(reply.toString('utf8', headerBytes, headerBytes + (reasonLength || words * 4)).trim());
  const { idBase, idMask, mostRequestWords, screens } = readAcceptance(reply);
  const ours = screens.at(screenNumber);
  if (!ours) throw new Error(`it has no screen ${screenNumber}`);
  const findVisual: XScreen['findVisual'] = (wanted) => {
    for (const { bits, visuals } of ours.depths.filter(({ bits }) => bits === (wanted.depth ?? bits)))
      for (let at = 0; at < visuals.length; at += visualBytes) {
        const { id, visualClass, redMask } = readVisual(visuals, at);
        if (visualClass === trueColor && id === (wanted.id ?? id)) return { id, depth: bits, redMask };
      }
    return undefined;
  };
  return {
    screen: { ...ours, number: screenNumber, firstRoot: screens[0].root, findVisual },
    idBase,
    idMask,
    mostRequestBytes: mostRequestWords * 4,
  };
}
