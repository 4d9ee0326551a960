import { setImmediate as nextTurn } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { coalesce } from '#shared/coalesce';
import { messageOf } from '#shared/log';
import type { WindowDescription } from '#shared/messages/windows';
import { commandOf } from '#shared/processes';
import { Predefined } from '#shared/x/atoms';
import { deleteProperty, mostPropertyBytes, setProperty } from '#shared/x/properties';
import type { WindowHandle } from '../windows/window-handle';
import { withoutControls } from '../windows/window-properties';
import { findDesktopEntry, type DesktopEntry } from '#shared/freedesktop/desktop-entries';
import { iconFor } from './icon-cache';
import type { IconRequest } from './icon.job';

/** A search goes through every desktop entry, and a client may change its app id as often as it likes. */
const mostSearches = 8;

/** Writes the two properties by which task bars know a window's program: `WM_CLASS` and `_NET_WM_ICON`. */
export class WindowIdentity {
  private names: readonly string[] = [];
  private entry: DesktopEntry | null = null;
  private searches = 0;
  private wantedIcon: IconRequest = { images: [], names: [], theme: null };
  private closed = false;

  constructor(
    private readonly window: WindowHandle,
    private readonly pid: number,
    private readonly managed: boolean,
  ) {}

  /** The instance is the app id. The class is what the program has on X, where its desktop entry tells. */
  writeClass({ appId, gtkApplication }: WindowDescription): void {
    const { x, xid } = this.window;
    const instance = withoutControls(appId || (commandOf(this.pid) ?? 'wayland'));
    const names = [appId && instance, gtkApplication?._GTK_APPLICATION_ID ?? ''].filter(Boolean);
    if (this.managed && !isDeepStrictEqual(names, this.names))
      this.entry =
        names.length > 0 && this.searches++ < mostSearches ? findDesktopEntry(names, this.pid) : null;
    this.names = names;
    const wmClass = withoutControls(this.entry?.startupWmClass ?? instance);
    setProperty(x, xid, Predefined.WM_CLASS, Predefined.STRING, 8, Buffer.from(`${instance}\0${wmClass}\0`));
  }

  /** The client's own icon, or else its desktop entry's. */
  writeIcon({ icon }: WindowDescription): void {
    // Only a desktop entry may name a path.
    const fromClient = icon?.name && !icon.name.includes('/') ? [icon.name] : [];
    const fromEntry = this.entry?.icon ? [this.entry.icon] : [];
    const names = [...fromClient, ...fromEntry];
    const request = {
      images: icon?.images ?? [],
      names,
      theme: names.length > 0 ? this.window.screen.iconTheme : null,
    };
    if (isDeepStrictEqual(request, this.wantedIcon)) return;
    this.wantedIcon = request;
    void this.convertIcon();
  }

  /** The window's id may go to another. */
  close(): void {
    this.closed = true;
  }

  /** While one icon is converted, only the newest of those that follow is worth it. */
  private readonly convertIcon = coalesce(async () => {
    const { actor, x, xid, atoms } = this.window;
    const request = this.wantedIcon;
    // Starting a job's thread takes a while, and what this turn has for the other actors goes first.
    await nextTurn();
    const failed = (error: unknown): void => actor.log.warn(`cannot convert an icon: ${messageOf(error)}`);
    const bytes = await iconFor(request).catch(failed);
    if (this.closed) return;
    if (!bytes?.length) return deleteProperty(x, xid, atoms._NET_WM_ICON);
    // A large one takes several requests, and openbox replaces a part that it sees. A slow link would hold the grab too long.
    const grabs = bytes.length > mostPropertyBytes(x) && !x.isRemote;
    if (grabs) x.sendCore('GrabServer');
    setProperty(x, xid, atoms._NET_WM_ICON, Predefined.CARDINAL, 32, bytes);
    if (grabs) x.sendCore('UngrabServer');
  });
}
