import { getWords } from '#shared/x/properties';
import { changeState, fromApplication } from './mode-changer';
import type { WindowHandle } from './window-handle';
import type { MenuItem } from './window-menu';
import { allDesktops, IcccmState } from './window-properties';

/** Directions of `_NET_WM_MOVERESIZE`. */
const resizeByKeyboard = 9;
const moveByKeyboard = 10;

/** What GTK's own window menu offers on X, as far as this window manager can do it. */
export async function menuItemsOf(window: WindowHandle, close: () => void): Promise<MenuItem[]> {
  const { x, xid, atoms, screen } = window;
  const [states, [desktop], [currentDesktop = 0]] = await Promise.all([
    getWords(x, xid, atoms._NET_WM_STATE),
    getWords(x, xid, atoms._NET_WM_DESKTOP),
    getWords(x, x.root, atoms._NET_CURRENT_DESKTOP),
  ]);
  const { _NET_WM_STATE_MAXIMIZED_HORZ: across, _NET_WM_STATE_MAXIMIZED_VERT: down } = atoms;
  const maximized = states.includes(across) && states.includes(down);
  const above = states.includes(atoms._NET_WM_STATE_ABOVE);
  const everywhere = desktop === allDesktops;
  const tell = (type: number, ...data: number[]): void => x.tellWindowManager(xid, type, data);
  const moveResize =
    (direction: number): MenuItem['choose'] =>
    (pointer) =>
      tell(atoms._NET_WM_MOVERESIZE, pointer.x, pointer.y, direction, 0, fromApplication);
  const items: [hint: string, item: MenuItem][] = [
    [
      '_NET_WM_ACTION_MINIMIZE',
      { label: 'Minimize', choose: () => tell(atoms.WM_CHANGE_STATE, IcccmState.iconic) },
    ],
    [
      '_NET_WM_STATE_MAXIMIZED_HORZ',
      {
        label: maximized ? 'Restore' : 'Maximize',
        choose: () => changeState(window, !maximized, across, down),
      },
    ],
    ['_NET_WM_MOVERESIZE', { label: 'Move', choose: moveResize(moveByKeyboard) }],
    ['_NET_WM_MOVERESIZE', { label: 'Resize', choose: moveResize(resizeByKeyboard) }],
    [
      '_NET_WM_STATE_ABOVE',
      {
        label: 'Always on Top',
        checked: above,
        choose: () => changeState(window, !above, atoms._NET_WM_STATE_ABOVE),
      },
    ],
    [
      '_NET_WM_DESKTOP',
      {
        label: 'On All Workspaces',
        checked: everywhere,
        choose: () => tell(atoms._NET_WM_DESKTOP, everywhere ? currentDesktop : allDesktops, fromApplication),
      },
    ],
  ];
  return [
    ...items.filter(([hint]) => screen.supports(hint)).map(([, item]) => item),
    { label: 'Close', choose: close },
  ];
}
