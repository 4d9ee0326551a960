import type { XConnection } from '#shared/x/connection';
import { XRequest } from '#shared/x/request';

enum Request {
  queryVersion = 0,
  suspend = 5,
}

/** Stops the X server's screen saver and DPMS timers. The server starts them again if our connection ends. */
export class ScreenSaver {
  private opcode: Promise<number | null> | undefined;

  constructor(private readonly x: XConnection) {}

  async suspend(suspended: boolean): Promise<void> {
    const opcode = await (this.opcode ??= this.findOpcode());
    if (opcode !== null) this.x.send(new XRequest(opcode, Request.suspend).card32(Number(suspended)));
  }

  private async findOpcode(): Promise<number | null> {
    const { x } = this;
    const opcode = (await x.queryExtension('MIT-SCREEN-SAVER'))?.majorOpcode;
    const version = opcode && (await x.ask(new XRequest(opcode, Request.queryVersion).card8(1, 1)));
    if (version && version.readUInt16LE(10) >= 1) return opcode;
    x.actor.log.warn('cannot keep the screen on: X lacks MIT-SCREEN-SAVER 1.1, and no idle command is set');
    return null;
  }
}
