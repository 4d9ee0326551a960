import type { XConnection } from './connection';
import { XRequest } from './request';

const queryVersion = 0;
const selectSelectionInput = 2;
/** A new owner, its window's end, and its client's. */
const everyChange = 0b111;

/** `owner` is `none` if the selection has just lost its owner. */
export type OwnerListener = (selection: number, owner: number, time: number) => void;

/** Reports each change of these selections' owners from now on. A connection can have one listener. */
export async function watchSelectionOwners(
  x: XConnection,
  selections: readonly number[],
  listener: OwnerListener,
): Promise<void> {
  const fixes = await x.queryExtension('XFIXES');
  if (!fixes) throw new Error('the X server lacks XFIXES, which is required');
  void x.ask(new XRequest(fixes.majorOpcode, queryVersion).card32(2, 0));
  for (const selection of selections)
    x.send(new XRequest(fixes.majorOpcode, selectSelectionInput).card32(x.root, selection, everyChange));
  x.onRawEvent(fixes.firstEvent, (bytes, at) =>
    listener(bytes.readUInt32LE(at + 12), bytes.readUInt32LE(at + 8), bytes.readUInt32LE(at + 16)),
  );
}
