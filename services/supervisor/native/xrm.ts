import { loadAddon } from '#shared/native/load-addon';

interface Xrm {
  /** Finds a full name and class in the text of a resource file. Of equal lines, the last wins. */
  lookUp(text: Buffer, name: string, className: string): Buffer | null;
}

export const xrm = loadAddon<Xrm>('xrm');
