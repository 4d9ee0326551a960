import type { XConnection } from '#shared/x/connection';
import { XExtension } from '#shared/x/extension';
import { bool, card16, card32, card8, detail, request } from '#shared/x/layout';

const queryVersion = request(0, { major: card8, minor: card8 }, { major: card16, minor: card16 });
const suspend = request(5, { suspended: card32 });
const queryInfo = request(1, { drawable: card32 }, { state: detail });
const saverOn = 1;
const dpmsInfo = request(7, {}, { powerLevel: card16, enabled: bool });
const forceScreenSaver = request(115, { mode: detail });
const reset = 0;

/** Stops the X server's screen saver and DPMS timers. The server starts them again if our connection ends. */
export class ScreenSaver {
  private extension: Promise<XExtension | null> | undefined;

  constructor(
    private readonly x: XConnection,
    private readonly isLocked: () => boolean,
  ) {}

  async suspend(suspended: boolean): Promise<void> {
    (await (this.extension ??= this.open()))?.send(suspend, { suspended: Number(suspended) });
  }

  /** Lockers go by the idle time. A reset also wakes the screen, so a dark or locked one is left alone. */
  async resetIdleTime(): Promise<void> {
    const { x } = this;
    const [saver, dpms] = await Promise.all([(this.extension ??= this.open()), XExtension.open(x, 'DPMS')]);
    const [info, power] = await Promise.all([
      saver?.ask(queryInfo, { drawable: x.root }),
      dpms?.ask(dpmsInfo, {}),
    ]);
    const isDark = info?.state === saverOn || (power?.enabled && power.powerLevel > 0);
    if (!isDark && !this.isLocked()) x.send(forceScreenSaver.pack({ mode: reset }));
  }

  private async open(): Promise<XExtension | null> {
    const { x } = this;
    const extension = await XExtension.open(x, 'MIT-SCREEN-SAVER');
    const version = await extension?.ask(queryVersion, { major: 1, minor: 1 });
    if (version && version.minor >= 1) return extension;
    x.actor.log.warn('cannot keep the screen on: X lacks MIT-SCREEN-SAVER 1.1, and no idle command is set');
    return null;
  }
}
