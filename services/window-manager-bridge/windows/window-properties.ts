import { hostname } from 'node:os';
import { xdndVersion } from '#shared/messages/drag';
import {
  gtkApplicationProperties,
  type GtkApplication,
  type Strut,
  type WindowDescription,
  type WindowTraits,
} from '#shared/messages/windows';
import { Predefined } from '#shared/x/atoms';
import { deleteProperty, setText, setWords } from '#shared/x/properties';
import { strutWordsOf } from '../screen/struts';
import type { WindowHandle } from './window-handle';

const hasInputAndStateHints = 0b11;
const windowGroupHint = 1 << 6;
const urgencyHint = 1 << 8;

export enum IcccmState {
  normal = 1,
  iconic = 3,
}

const typeAtoms = {
  normal: '_NET_WM_WINDOW_TYPE_NORMAL',
  popupMenu: '_NET_WM_WINDOW_TYPE_POPUP_MENU',
  dragIcon: '_NET_WM_WINDOW_TYPE_DND',
  dock: '_NET_WM_WINDOW_TYPE_DOCK',
  desktop: '_NET_WM_WINDOW_TYPE_DESKTOP',
  notification: '_NET_WM_WINDOW_TYPE_NOTIFICATION',
} as const;

export const allDesktops = 0xffffffff;
const motifHasDecorations = 2;

/** They would be escape sequences to a reader of compound text, or new lines in a bar. */
export const withoutControls = (text: string): string => text.replace(/\p{Cc}/gu, ' ');

/** Writes the ICCCM and EWMH properties that describe a window. */
export class WindowProperties {
  constructor(
    private readonly window: WindowHandle,
    private readonly pid: number,
  ) {}

  setOwner(): void {
    const { x, xid, atoms } = this.window;
    if (this.pid > 0) setWords(x, xid, atoms._NET_WM_PID, Predefined.CARDINAL, [this.pid]);
    setText(x, xid, Predefined.WM_CLIENT_MACHINE, Predefined.STRING, hostname());
  }

  setProtocols(hasSync: boolean): void {
    const { actor, x, xid, atoms } = this.window;
    const ping = actor.config.resources.wmProtocols.includes('netWmPing') ? [atoms._NET_WM_PING] : [];
    setWords(x, xid, atoms.WM_PROTOCOLS, Predefined.ATOM, [
      atoms.WM_DELETE_WINDOW,
      ...ping,
      ...(hasSync ? [atoms._NET_WM_SYNC_REQUEST] : []),
    ]);
  }

  setHints({ takesFocus }: WindowTraits, initialState: IcccmState, urgent: boolean, leader: number): void {
    const flags = hasInputAndStateHints | (urgent ? urgencyHint : 0) | (leader ? windowGroupHint : 0);
    const hints = [flags, Number(takesFocus), initialState, 0, 0, 0, 0, 0, leader];
    setWords(this.window.x, this.window.xid, Predefined.WM_HINTS, Predefined.WM_HINTS, hints);
  }

  setType({ type }: WindowTraits, isDialog: boolean): void {
    const { x, xid, atoms } = this.window;
    const name = type === 'normal' && isDialog ? '_NET_WM_WINDOW_TYPE_DIALOG' : typeAtoms[type];
    setWords(x, xid, atoms._NET_WM_WINDOW_TYPE, Predefined.ATOM, [atoms[name]]);
  }

  /** `others` are the states that don't follow from its traits. */
  setStates({ type, layer, sticky }: WindowTraits, others: readonly number[]): void {
    const { x, xid, atoms } = this.window;
    const states = [...others];
    // A dock is on top by its type. With `ABOVE` too, xfwm4 would keep it over fullscreen windows.
    // With `BELOW`, it would lift a desktop window into the bottom layer.
    if (layer === 'bottom' && type !== 'desktop') states.push(atoms._NET_WM_STATE_BELOW);
    if (sticky) {
      states.push(
        atoms._NET_WM_STATE_STICKY,
        atoms._NET_WM_STATE_SKIP_TASKBAR,
        atoms._NET_WM_STATE_SKIP_PAGER,
      );
      this.setWorkspace(allDesktops);
    }
    setWords(x, xid, atoms._NET_WM_STATE, Predefined.ATOM, [...new Set(states)]);
  }

  /** The last one stands in for one that this desktop lacks. */
  setWorkspace(workspace: number): void {
    const { x, xid, atoms, screen } = this.window;
    const last =
      workspace === allDesktops ? workspace : (screen.windowManager?.workspaceCount || Infinity) - 1;
    setWords(x, xid, atoms._NET_WM_DESKTOP, Predefined.CARDINAL, [Math.min(workspace, last)]);
  }

  /** A window that is mapped quietly takes no focus, calls for no attention and switches no workspace. */
  setQuiet(quiet: boolean): void {
    const { x, xid, atoms } = this.window;
    if (quiet) setWords(x, xid, atoms._NET_WM_USER_TIME, Predefined.CARDINAL, [0]);
    else deleteProperty(x, xid, atoms._NET_WM_USER_TIME);
  }

  setStrut(strut: Strut | null): void {
    const { x, xid, atoms } = this.window;
    const words = strut ? strutWordsOf(strut) : new Array<number>(12).fill(0);
    setWords(x, xid, atoms._NET_WM_STRUT_PARTIAL, Predefined.CARDINAL, words);
    setWords(x, xid, atoms._NET_WM_STRUT, Predefined.CARDINAL, words.slice(0, 4));
  }

  setTakesDrops(): void {
    const { x, xid, atoms } = this.window;
    setWords(x, xid, atoms.XdndAware, Predefined.ATOM, [xdndVersion]);
  }

  setTitle(title: string): void {
    const { x, xid, atoms } = this.window;
    const plain = withoutControls(title);
    setText(x, xid, atoms._NET_WM_NAME, atoms.UTF8_STRING, plain);
    const type = /[^ -\xff]/.test(plain) ? atoms.UTF8_STRING : Predefined.STRING;
    for (const name of [Predefined.WM_NAME, Predefined.WM_ICON_NAME]) setText(x, xid, name, type, plain);
  }

  setRole(role: string, description: string): void {
    const { atoms } = this.window;
    this.setOptionalText(atoms.WM_WINDOW_ROLE, Predefined.STRING, role);
    this.setOptionalText(atoms._12TO11_ROLE_DESCRIPTION, atoms.UTF8_STRING, description);
  }

  setDecorated(decorated: boolean): void {
    const { x, xid, atoms } = this.window;
    setWords(x, xid, atoms._MOTIF_WM_HINTS, atoms._MOTIF_WM_HINTS, [
      motifHasDecorations,
      0,
      Number(decorated),
      0,
      0,
    ]);
  }

  setParent(parentXid: number): void {
    const { x, xid } = this.window;
    if (parentXid) setWords(x, xid, Predefined.WM_TRANSIENT_FOR, Predefined.WINDOW, [parentXid]);
    else deleteProperty(x, xid, Predefined.WM_TRANSIENT_FOR);
  }

  setGtkApplication(application: GtkApplication): void {
    const { atoms } = this.window;
    for (const name of gtkApplicationProperties)
      this.setOptionalText(atoms[name], atoms.UTF8_STRING, application[name]);
  }

  setMenu(menu: WindowDescription['menu']): void {
    const { atoms } = this.window;
    this.setOptionalText(atoms._KDE_NET_WM_APPMENU_SERVICE_NAME, Predefined.STRING, menu?.service ?? null);
    this.setOptionalText(atoms._KDE_NET_WM_APPMENU_OBJECT_PATH, Predefined.STRING, menu?.path ?? null);
  }

  private setOptionalText(property: number, type: number, text: string | null): void {
    const { x, xid } = this.window;
    if (text) setText(x, xid, property, type, withoutControls(text));
    else deleteProperty(x, xid, property);
  }
}
