import { lstatSync, rmSync } from 'node:fs';

/** A file that we made, and remove at the end unless another has taken its name. */
export interface OwnFile {
  readonly path: string;
  readonly inode: bigint;
}

export function ownFileAt(path: string): OwnFile {
  return { path, inode: lstatSync(path, { bigint: true }).ino };
}

/** Someone may have removed our socket, and another daemon taken its name. We hold ours open, so its inode is not reused. */
export function removeIfOurs({ path, inode }: OwnFile): void {
  try {
    if (ownFileAt(path).inode === inode) rmSync(path);
  } catch {
    // It has gone already.
  }
}
