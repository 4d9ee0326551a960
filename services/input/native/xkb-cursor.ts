import { loadAddon } from '#shared/native/load-addon';

/** The user's keymaps and cursor theme, over an X connection of its own. Calls wait for the server. */
export interface XkbCursor {
  isConnected(): boolean;
  /** An XInput keyboard's keymap, or null if the device has gone. */
  keymap(device: number): string | null;
  /** One with evdev's keycodes, from the system's XKB data. Null if that is missing. */
  evdevKeymap(): string | null;
  /** Asks for the core keyboard's keysyms for a run of keycodes, without waiting. The result must go to `keysyms`. */
  askKeysyms(first: number, count: number): number;
  /** Equally many for each keycode. */
  keysyms(request: number): Uint32Array;
  /** Makes a cursor that the caller must free, or returns 0 if the theme has none of that name. */
  loadCursor(name: string): number;
  /** The next `loadCursor` reads the theme's name and size afresh. */
  closeTheme(): void;
}

/** Returns at once. A thread connects meanwhile, so that its round trips overlap the caller's. */
export function openXkbCursor(display: string): XkbCursor {
  return new (loadAddon<{ XkbCursor: new (display: string) => XkbCursor }>('xkb_cursor').XkbCursor)(display);
}
