import type { XConnection } from '#shared/x/connection';
import { XExtension } from '#shared/x/extension';
import { card16, card32, card8, request } from '#shared/x/layout';

const queryVersion = request(0, { major: card8, minor: card8 }, { major: card16, minor: card16 });
const suspend = request(5, { suspended: card32 });

/** Stops the X server's screen saver and DPMS timers. The server starts them again if our connection ends. */
export class ScreenSaver {
  private extension: Promise<XExtension | null> | undefined;

  constructor(private readonly x: XConnection) {}

  async suspend(suspended: boolean): Promise<void> {
    (await (this.extension ??= this.open()))?.send(suspend, { suspended: Number(suspended) });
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
