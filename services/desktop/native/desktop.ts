import { loadAddon } from '#shared/native/load-addon';

/** An X connection that can pass descriptors. Calls wait for the server. */
export interface ShmReader {
  /** Shares a file with X, at its present size, until `detach`. False if X has no MIT-SHM. */
  attach(fd: number): boolean;
  detach(): void;
  /** Has X write that part of a drawable to the start of the file. False if it can't, as over a network. */
  read(drawable: number, x: number, y: number, width: number, height: number): boolean;
  close(): void;
}

export interface Keymap {
  /** 0 if the key has none. `keycode` is XKB's, and `modifiers` are all that are in effect. */
  keysym(keycode: number, modifiers: number, group: number): number;
}

interface Addon {
  ShmReader: new (display: string) => ShmReader;
  /** Throws if the text does not compile. */
  Keymap: new (text: string) => Keymap;
}

export const native = loadAddon<Addon>('desktop');
