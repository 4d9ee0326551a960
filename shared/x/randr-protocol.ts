// The RandR requests that we use.
import {
  bool,
  bytes,
  card16,
  card32,
  card8,
  detail,
  list,
  pad,
  rectFields,
  request,
  struct,
  text,
  type Values,
} from './layout';

const version = { major: card32, minor: card32 };

export const queryVersion = request(0, version, version);

export const selectInput = request(4, { window: card32, mask: card16 });

export const getOutputInfo = request(
  9,
  { id: card32, configTime: card32 },
  {
    status: detail,
    _time: card32,
    crtc: card32,
    widthMm: card32,
    heightMm: card32,
    _connection: card8,
    subpixelOrder: card8,
    crtcCount: card16,
    modeCount: card16,
    preferredCount: card16,
    cloneCount: card16,
    nameLength: card16,
    crtcs: list(card32, 'crtcCount'),
    modes: list(card32, 'modeCount'),
    _clones: list(card32, 'cloneCount'),
    name: text('nameLength'),
  },
);

export const getOutputProperty = request(
  15,
  { output: card32, property: card32, _type: card32, _offset: card32, mostWords: card32, _flags: pad(4) },
  { _header: pad(24), data: bytes() },
);

export const getCrtcInfo = request(
  20,
  { id: card32, configTime: card32 },
  {
    status: detail,
    _time: card32,
    area: struct(rectFields),
    mode: card32,
    rotation: card16,
    _rotations: card16,
    _outputCount: card16,
    possibleOutputCount: card16,
  },
);

const modeInfo = {
  id: card32,
  _size: pad(4),
  dotClock: card32,
  _horizontalSync: pad(4),
  horizontalTotal: card16,
  _skewAndVerticalSync: pad(6),
  verticalTotal: card16,
  _nameLength: card16,
  flags: card32,
};
export type ModeInfo = Values<typeof modeInfo>;

export const getScreenResourcesCurrent = request(
  25,
  { window: card32 },
  {
    _time: card32,
    configTime: card32,
    crtcCount: card16,
    outputCount: card16,
    modeCount: card16,
    _: pad(10),
    crtcs: list(card32, 'crtcCount'),
    outputs: list(card32, 'outputCount'),
    modes: list(struct(modeInfo), 'modeCount'),
  },
);

export const getOutputPrimary = request(31, { window: card32 }, { output: card32 });

const monitorInfo = struct({
  nameAtom: card32,
  _flags: pad(2),
  outputCount: card16,
  area: struct(rectFields),
  widthMm: card32,
  heightMm: card32,
  outputs: list(card32, 'outputCount'),
});

export const getMonitors = request(
  42,
  { window: card32, onlyActive: bool },
  { _time: card32, count: card32, _: pad(16), monitors: list(monitorInfo, 'count') },
);
