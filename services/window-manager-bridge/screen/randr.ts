import { isEmpty, sameRect, type Rect } from '#shared/geometry/rect';
import type { XConnection, XExtension } from '#shared/x/connection';
import { rectAt } from '#shared/x/events';
import { XRequest } from '#shared/x/request';

export enum Request {
  queryVersion = 0,
  selectInput = 4,
  getOutputInfo = 9,
  getOutputProperty = 15,
  getCrtcInfo = 20,
  getScreenResourcesCurrent = 25,
  getOutputPrimary = 31,
  getMonitors = 42,
}

/** Screen, CRTC and output changes. */
const changeMask = 0b111;
/** Also outputs' properties, resources and leases. */
const leaseMask = changeMask | 0b1100_1000;
const success = 0;
const interlaced = 1 << 4;
const doubleScan = 1 << 5;

/** An output that shows something. */
export interface ActiveOutput {
  readonly id: number;
  readonly name: string;
  readonly area: Rect;
  readonly widthMm: number;
  readonly heightMm: number;
  /** RENDER's subpixel order. */
  readonly subpixelOrder: number;
  /** RandR's rotation and reflection bits. */
  readonly rotation: number;
  /** In millihertz. 0 if unknown. */
  readonly refresh: number;
  readonly preferredMode: boolean;
  readonly edid: Buffer;
}

/** What the user sees as one screen. It may have several outputs, or none. */
export interface RandrMonitor {
  readonly nameAtom: number;
  readonly area: Rect;
  readonly widthMm: number;
  readonly heightMm: number;
  readonly output: ActiveOutput | undefined;
}

export const wordsAt = (reply: Buffer, at: number, count: number): number[] =>
  Array.from({ length: count }, (_, index) => reply.readUInt32LE(at + index * 4));

/** From the reply to `GetOutputInfo`. */
export function outputNameOf(info: Buffer): string {
  const [crtcCount, modeCount, cloneCount, length] = [26, 28, 32, 34].map((at) => info.readUInt16LE(at));
  const start = 36 + (crtcCount + modeCount + cloneCount) * 4;
  return info.toString('utf8', start, start + length);
}

/** RandR 1.3 or later. */
export class Randr {
  private configTime = 0;

  private constructor(
    private readonly x: XConnection,
    private readonly extension: XExtension,
    private readonly minorVersion: number,
    private readonly onChange: () => void,
  ) {}

  static async open(x: XConnection, onChange: () => void): Promise<Randr | null> {
    const extension = await x.queryExtension('RANDR');
    const version =
      extension && (await x.ask(new XRequest(extension.majorOpcode, Request.queryVersion).card32(1, 6)));
    if (!extension || !version || version.readUInt32LE(12) < 3) return null;
    const randr = new Randr(x, extension, version.readUInt32LE(12), onChange);
    randr.listen(changeMask, onChange);
    return randr;
  }

  get canLease(): boolean {
    return this.minorVersion >= 6;
  }

  /** `listener` hears of all that may change what can be leased. */
  watchLeases(listener: () => void): void {
    this.listen(leaseMask, () => {
      this.onChange();
      listener();
    });
  }

  /** In Xinerama's order, which has the primary first. */
  async monitors(edidAtom: number): Promise<RandrMonitor[]> {
    const [outputs, list] = await Promise.all([
      this.activeOutputs(edidAtom),
      this.minorVersion >= 5 ? this.ask(Request.getMonitors, this.x.root, 1) : null,
    ]);
    if (!list) {
      const distinct = outputs.filter(
        (output) => outputs.find(({ area }) => sameRect(area, output.area)) === output,
      );
      return distinct.map((output) => ({ ...output, nameAtom: 0, output }));
    }
    const monitors: RandrMonitor[] = [];
    for (let at = 32, left = list.readUInt32LE(12); left > 0; left--) {
      const ids = wordsAt(list, at + 24, list.readUInt16LE(at + 6));
      const [widthMm, heightMm] = wordsAt(list, at + 16, 2);
      const output = outputs.find(({ id }) => ids.includes(id));
      monitors.push({
        nameAtom: list.readUInt32LE(at),
        area: rectAt(list, at + 8),
        widthMm,
        heightMm,
        output,
      });
      at += 24 + ids.length * 4;
    }
    return monitors.filter(({ area }) => !isEmpty(area));
  }

  private async activeOutputs(edidAtom: number): Promise<ActiveOutput[]> {
    const { root } = this.x;
    const [resources, primary] = await Promise.all([
      this.resources(),
      this.ask(Request.getOutputPrimary, root),
    ]);
    if (!resources) return [];
    const [crtcCount, outputCount, modeCount] = [16, 18, 20].map((at) => resources.readUInt16LE(at));
    const modesAt = 32 + (crtcCount + outputCount) * 4;
    const modes = Array.from({ length: modeCount }, (_, index) => resources.subarray(modesAt + index * 32));
    const isPrimary = (id: number): number => Number(id === primary?.readUInt32LE(8));
    const ids = wordsAt(resources, 32 + crtcCount * 4, outputCount).sort(
      (a, b) => isPrimary(b) - isPrimary(a),
    );
    const outputs = await Promise.all(ids.map((id) => this.readOutput(id, modes, edidAtom)));
    return outputs.filter((output) => output !== null);
  }

  private async readOutput(
    id: number,
    modes: readonly Buffer[],
    edidAtom: number,
  ): Promise<ActiveOutput | null> {
    const info = await this.info(Request.getOutputInfo, id);
    const crtcId = info?.readUInt32LE(12);
    if (!info || !crtcId) return null;
    const [crtc, edid] = await Promise.all([
      this.info(Request.getCrtcInfo, crtcId),
      this.ask(Request.getOutputProperty, id, edidAtom, 0, 0, 32, 0),
    ]);
    const modeId = crtc?.readUInt32LE(20);
    if (!crtc || !modeId) return null;
    const [crtcCount, preferredCount] = [26, 30].map((at) => info.readUInt16LE(at));
    return {
      id,
      name: outputNameOf(info),
      area: rectAt(crtc, 12),
      widthMm: info.readUInt32LE(16),
      heightMm: info.readUInt32LE(20),
      subpixelOrder: info[25],
      rotation: crtc.readUInt16LE(24),
      refresh: refreshOf(modes.find((mode) => mode.readUInt32LE(0) === modeId)),
      preferredMode: wordsAt(info, 36 + crtcCount * 4, preferredCount).includes(modeId),
      edid: edid?.subarray(32) ?? Buffer.alloc(0),
    };
  }

  private listen(mask: number, listener: () => void): void {
    const { x, extension } = this;
    x.send(new XRequest(extension.majorOpcode, Request.selectInput).card32(x.root).card16(mask, 0));
    x.onRawEvent(extension.firstEvent, listener);
    x.onRawEvent(extension.firstEvent + 1, listener);
  }

  async resources(): Promise<Buffer | null> {
    const reply = await this.ask(Request.getScreenResourcesCurrent, this.x.root);
    if (reply) this.configTime = reply.readUInt32LE(12);
    return reply;
  }

  /** Null if the configuration has changed since `resources`, which an event then reports. */
  async info(request: Request.getOutputInfo | Request.getCrtcInfo, id: number): Promise<Buffer | null> {
    const reply = await this.ask(request, id, this.configTime);
    return reply?.[1] === success ? reply : null;
  }

  ask(request: Request, ...words: number[]): Promise<Buffer | null> {
    return this.x.ask(new XRequest(this.extension.majorOpcode, request).card32(...words));
  }
}

function refreshOf(mode: Buffer | undefined): number {
  if (!mode) return 0;
  const flags = mode.readUInt32LE(28);
  const dots =
    mode.readUInt16LE(16) *
    mode.readUInt16LE(24) *
    (flags & doubleScan ? 2 : 1) *
    (flags & interlaced ? 0.5 : 1);
  return dots > 0 ? Math.round((mode.readUInt32LE(8) * 1000) / dots) : 0;
}
