import type { Actor } from '#shared/actor/actor';
import { link } from '#shared/actor/messaging';
import { seatActivity, type SeatActivity } from '#shared/messages/drag';
import { interactionResults, type InteractionResults } from '#shared/messages/interaction';
import { constraintResults, type ConstraintResults } from '#shared/messages/pointer-constraints';
import type { WaylandHost } from '#shared/wayland/wayland-host';
import { internAtoms, type Atoms } from '#shared/x/atoms';
import { XConnection } from '#shared/x/connection';
import { FocusNews } from './keyboard/focus-news';
import { openXkbCursor, type XkbCursor } from './native/xkb-cursor';
import { CursorImages } from './pointer/cursor-images';
import { InputMethod } from './text-input/input-method';
import { InputWindows } from './windows';
import { Barriers } from './x/barriers';
import { XInput } from './x/xinput';
import { Xkb } from './x/xkb';

const atomNames = [
  '_NET_WM_MOVERESIZE',
  '_NET_WM_USER_TIME',
  '_GTK_SHOW_WINDOW_MENU',
  'Abs Pressure',
  'Abs Distance',
  'Abs Tilt X',
  'Abs Tilt Y',
  'libinput Natural Scrolling Enabled',
] as const;

/** What all seats share. */
export interface Context {
  readonly actor: Actor;
  readonly host: WaylandHost;
  readonly x: XConnection;
  readonly xi: XInput;
  readonly xkb: Xkb;
  readonly barriers: Barriers;
  readonly atoms: Atoms<(typeof atomNames)[number]>;
  readonly xkbCursor: XkbCursor;
  readonly windows: InputWindows;
  readonly cursorImages: CursorImages;
  readonly inputMethod: InputMethod;
  readonly focusNews: FocusNews;
  readonly toSurface: InteractionResults;
  readonly toConstraints: ConstraintResults;
  readonly toSelection: SeatActivity;
}

export async function openContext(host: WaylandHost): Promise<Context> {
  const { actor } = host;
  const xkbCursor = openXkbCursor(actor.config.display);
  const x = await XConnection.open(actor);
  const [xi, xkb, barriers, atoms] = await Promise.all([
    XInput.open(x),
    Xkb.open(x),
    Barriers.open(x),
    internAtoms(x, atomNames),
  ]);
  if (!xkbCursor.isConnected()) throw new Error(`cannot open X display ${actor.config.display}`);
  const toSurface = link(actor, interactionResults);
  const toSelection = link(actor, seatActivity);
  return {
    actor,
    host,
    x,
    xi,
    xkb,
    barriers,
    atoms,
    xkbCursor,
    windows: new InputWindows(x, xi, toSurface),
    cursorImages: new CursorImages(x, xkbCursor),
    inputMethod: new InputMethod(x),
    toSurface,
    toConstraints: link(actor, constraintResults),
    toSelection,
    focusNews: new FocusNews(host, toSelection),
  };
}
