import type { XConnection } from './connection';
import { XExtension } from './extension';
import { card32, event, request } from './layout';

const queryVersion = request(0, { major: card32, minor: card32 });
const selectSelectionInput = request(2, { window: card32, selection: card32, mask: card32 });
const selectionNotify = event({ _window: card32, owner: card32, selection: card32, time: card32 });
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
  const fixes = await XExtension.open(x, 'XFIXES');
  if (!fixes) throw new Error('the X server lacks XFIXES, which is required');
  void fixes.ask(queryVersion, { major: 2, minor: 0 });
  for (const selection of selections)
    fixes.send(selectSelectionInput, { window: x.root, selection, mask: everyChange });
  x.onRawEvent(fixes.firstEvent, (bytes, at) => {
    const { selection, owner, time } = selectionNotify(bytes, at);
    listener(selection, owner, time);
  });
}
