import type { AnyXConnection } from './connection';
import type { Request } from './layout';

/** An X extension that the server has, and the sending of requests that `layout.ts` describes. */
export class XExtension {
  /** Null if the server lacks it. */
  static async open(x: AnyXConnection, name: string): Promise<XExtension | null> {
    const codes = await x.queryExtension(name);
    return codes && new XExtension(x, codes.majorOpcode, codes.firstEvent);
  }

  private constructor(
    private readonly x: AnyXConnection,
    readonly majorOpcode: number,
    readonly firstEvent: number,
  ) {}

  send<Args>(request: Request<Args, unknown>, args: Args): void {
    this.x.send(request.pack(args, this.majorOpcode));
  }

  /** For a request that may fail through no fault of ours. */
  sendUnchecked<Args>(request: Request<Args, unknown>, args: Args): void {
    this.x.sendUnchecked(request.pack(args, this.majorOpcode));
  }

  /** Null after an X error. */
  async ask<Args, Reply>(request: Request<Args, Reply>, args: Args): Promise<Reply | null> {
    const reply = await this.x.ask(request.pack(args, this.majorOpcode));
    return reply && request.unpack(reply);
  }

  /** Unlike a promise, `listener` runs before any later event. */
  askThen<Args, Reply>(
    request: Request<Args, Reply>,
    args: Args,
    listener: (reply: Reply | null) => void,
  ): void {
    this.x.askThen(request.pack(args, this.majorOpcode), (reply) => listener(reply && request.unpack(reply)));
  }
}
