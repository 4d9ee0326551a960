import { hostname } from 'node:os';
import { runJob } from '#shared/jobs';
import { messageOf } from '#shared/log';
import type { WindowIcon, WindowType } from '#shared/messages/windows';
import { commandOf } from '#shared/processes';
import { Predefined } from '#shared/x/atoms';
import { deleteProperty, setProperty, setText, setWords } from '#shared/x/properties';
import type convertIcon from './icon.job';
import type { WindowHandle } from './window-handle';

const hasInputAndStateHints = 0b11;
const urgencyHint = 1 << 8;

export enum IcccmState {
  normal = 1,
  iconic = 3,
}

const motifHasDecorations = 2;

/** They would be escape sequences to a reader of compound text, or new lines in a bar. */
const withoutControls = (text: string): string => text.replace(/\p{Cc}/gu, ' ');

/** Writes the ICCCM and EWMH properties that describe a window. */
export class WindowProperties {
  /** While one icon is converted, only the newest of those that follow is worth it. */
  private nextIcon: WindowIcon | null | undefined;
  private converting = false;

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

  /** It always takes the keyboard focus. */
  setHints(initialState: IcccmState, urgent: boolean): void {
    const hints = [hasInputAndStateHints | (urgent ? urgencyHint : 0), 1, initialState, 0, 0, 0, 0, 0, 0];
    setWords(this.window.x, this.window.xid, Predefined.WM_HINTS, Predefined.WM_HINTS, hints);
  }

  setType(type: WindowType, isDialog: boolean): void {
    const { x, xid, atoms } = this.window;
    const managedType = isDialog ? atoms._NET_WM_WINDOW_TYPE_DIALOG : atoms._NET_WM_WINDOW_TYPE_NORMAL;
    const unmanagedType =
      type === 'dragIcon' ? atoms._NET_WM_WINDOW_TYPE_DND : atoms._NET_WM_WINDOW_TYPE_POPUP_MENU;
    setWords(x, xid, atoms._NET_WM_WINDOW_TYPE, Predefined.ATOM, [
      type === 'toplevel' || type === 'test' ? managedType : unmanagedType,
    ]);
  }

  setTitle(title: string): void {
    const { x, xid, atoms } = this.window;
    const plain = withoutControls(title);
    setText(x, xid, atoms._NET_WM_NAME, atoms.UTF8_STRING, plain);
    const type = /[^ -\xff]/.test(plain) ? atoms.UTF8_STRING : Predefined.STRING;
    for (const name of [Predefined.WM_NAME, Predefined.WM_ICON_NAME]) setText(x, xid, name, type, plain);
  }

  setClass(appId: string): void {
    const name = withoutControls(appId || (commandOf(this.pid) ?? 'wayland'));
    setProperty(
      this.window.x,
      this.window.xid,
      Predefined.WM_CLASS,
      Predefined.STRING,
      8,
      Buffer.from(`${name}\0${name}\0`),
    );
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

  setIcon(icon: WindowIcon | null): void {
    this.nextIcon = icon;
    if (!this.converting) void this.convertIcons();
  }

  private async convertIcons(): Promise<void> {
    const { actor, x, xid, atoms } = this.window;
    this.converting = true;
    for (let icon = this.nextIcon; icon !== undefined; icon = this.nextIcon) {
      this.nextIcon = undefined;
      const failed = (error: unknown): void => actor.log.warn(`cannot convert an icon: ${messageOf(error)}`);
      const bytes = icon && (await runJob<typeof convertIcon>('icon', icon).catch(failed));
      if (bytes?.length) setProperty(x, xid, atoms._NET_WM_ICON, Predefined.CARDINAL, 32, bytes);
      else deleteProperty(x, xid, atoms._NET_WM_ICON);
    }
    this.converting = false;
  }
}
