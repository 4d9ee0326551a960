import { loadAddon } from '#shared/native/load-addon';

export interface XServer {
  /** The `RESOURCE_MANAGER` property as it was at connection. */
  resourceManager(): Buffer | null;
  hasExtension(name: string): boolean;
  close(): void;
}

interface Xrm {
  /** Connects, or throws. */
  Server: new (display: string) => XServer;
  /** Finds a full name and class in the text of a resource file. Of equal lines, the last wins. */
  lookUp(text: Buffer, name: string, className: string): Buffer | null;
}

export const xrm = loadAddon<Xrm>('xrm');
