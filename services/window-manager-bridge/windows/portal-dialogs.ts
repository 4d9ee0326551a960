import { Predefined } from '#shared/x/atoms';
import type { XConnection } from '#shared/x/connection';
import { getText, getWords, setWords } from '#shared/x/properties';
import type { BridgeWindow } from './bridge-window';

/** The bus may have to start the portal first. */
const recentMilliseconds = 30_000;

/** A portal that runs on X can't use an xdg-foreign handle, so we give its dialog the parent that the handle stood for. */
export class PortalDialogs {
  private known = new Set<number>();

  constructor(
    private readonly x: XConnection,
    private readonly windowAt: (xid: number) => BridgeWindow | undefined,
  ) {}

  /** All managed windows, lowest first. */
  stackingChanged(xids: readonly number[]): void {
    const { known } = this;
    this.known = new Set(xids);
    const exportedAt = (xid: number): number => this.windowAt(xid)?.exportedAt ?? 0;
    const [latest] = xids.filter(exportedAt).sort((a, b) => exportedAt(b) - exportedAt(a));
    if (!latest) return;
    xids.forEach((xid, index) => {
      if (known.has(xid) || this.windowAt(xid)) return;
      // Some toolkits export once, and use that handle for each later dialog. Their window was then the top one.
      const parent = Date.now() - exportedAt(latest) < recentMilliseconds ? latest : xids[index - 1];
      if (exportedAt(parent)) void this.adopt(xid, parent);
    });
  }

  private async adopt(xid: number, parent: number): Promise<void> {
    const { x } = this;
    const [wmClass, [present]] = await Promise.all([
      getText(x, xid, Predefined.WM_CLASS),
      getWords(x, xid, Predefined.WM_TRANSIENT_FOR),
    ]);
    if (wmClass?.startsWith('xdg-desktop-portal') && !present)
      setWords(x, xid, Predefined.WM_TRANSIENT_FOR, Predefined.WINDOW, [parent]);
  }
}
