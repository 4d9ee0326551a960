import { isEmpty, sameRect, type Rect } from '#shared/geometry/rect';
import { Signal } from '#shared/signal';
import { atomName } from '#shared/x/atoms';
import type { XConnection } from '#shared/x/connection';
import { XExtension } from '#shared/x/extension';
import * as protocol from '#shared/x/randr-protocol';

type ReplyTo<Name extends keyof typeof protocol> = ReturnType<(typeof protocol)[Name]['unpack']>;

/** Changes of the screen, CRTCs, outputs and their properties. */
const changeMask = 0b1111;
/** Also of resources and leases. */
const leaseMask = changeMask | 0b1100_0000;
const outputPropertyNotify = 2;
const success = 0;
/** An EDID's base block. */
const mostPropertyWords = 32;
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
  readonly name: string | null;
  readonly area: Rect;
  readonly widthMm: number;
  readonly heightMm: number;
  readonly output: ActiveOutput | undefined;
}

type ListedMonitor = Omit<RandrMonitor, 'output'> & { readonly outputs: readonly number[] };

/** RandR 1.3 or later. */
export class Randr {
  readonly outputPropertyChanged = new Signal<[output: number, atom: number]>();
  private configTime = 0;

  private constructor(
    private readonly x: XConnection,
    private readonly extension: XExtension,
    private readonly minorVersion: number,
    private readonly onChange: () => void,
  ) {}

  static async open(x: XConnection, onChange: () => void): Promise<Randr | null> {
    const extension = await XExtension.open(x, 'RANDR');
    const version = await extension?.ask(protocol.queryVersion, { major: 1, minor: 6 });
    if (!extension || !version || version.minor < 3) return null;
    const randr = new Randr(x, extension, version.minor, onChange);
    randr.listen(changeMask, () => undefined);
    return randr;
  }

  get canLease(): boolean {
    return this.minorVersion >= 6;
  }

  /** `listener` hears of all that may change what can be leased. */
  watchLeases(listener: () => void): void {
    this.listen(leaseMask, listener);
  }

  /** In Xinerama's order, which has the primary first. */
  async monitors(edidAtom: number): Promise<RandrMonitor[]> {
    const [outputs, list] = await Promise.all([
      this.activeOutputs(edidAtom),
      this.minorVersion >= 5 ? this.listMonitors() : null,
    ]);
    if (!list) {
      const distinct = outputs.filter(
        (output) => outputs.find(({ area }) => sameRect(area, output.area)) === output,
      );
      return distinct.map((output) => ({ ...output, nameAtom: 0, output }));
    }
    return list.map(({ outputs: ids, ...monitor }) => {
      const output = outputs.find(({ id }) => ids.includes(id));
      return { ...monitor, output };
    });
  }

  async resources(): Promise<ReplyTo<'getScreenResourcesCurrent'> | null> {
    const reply = await this.extension.ask(protocol.getScreenResourcesCurrent, { window: this.x.root });
    if (reply) this.configTime = reply.configTime;
    return reply;
  }

  /** Null if the configuration has changed since `resources`, which an event then reports. */
  async outputInfo(id: number): Promise<ReplyTo<'getOutputInfo'> | null> {
    const reply = await this.extension.ask(protocol.getOutputInfo, { id, configTime: this.configTime });
    return reply?.status === success ? reply : null;
  }

  /** Likewise. */
  async crtcInfo(id: number): Promise<ReplyTo<'getCrtcInfo'> | null> {
    const reply = await this.extension.ask(protocol.getCrtcInfo, { id, configTime: this.configTime });
    return reply?.status === success ? reply : null;
  }

  /** Empty if the output lacks it. */
  async outputProperty(output: number, property: number, mostWords = mostPropertyWords): Promise<Buffer> {
    const reply = await this.extension.ask(protocol.getOutputProperty, {
      output,
      property,
      mostWords,
    });
    return reply?.data ?? Buffer.alloc(0);
  }

  private async listMonitors(): Promise<ListedMonitor[] | null> {
    const { x } = this;
    const list = await this.extension.ask(protocol.getMonitors, { window: x.root, onlyActive: true });
    if (!list) return null;
    const shown = list.monitors.filter(({ area }) => !isEmpty(area));
    return Promise.all(shown.map(async (one) => ({ ...one, name: await atomName(x, one.nameAtom) })));
  }

  /** It asks about every CRTC and output at once, which saves a round trip over following the links between them. */
  private async activeOutputs(edidAtom: number): Promise<ActiveOutput[]> {
    const [resources, primary] = await Promise.all([
      this.resources(),
      this.extension.ask(protocol.getOutputPrimary, { window: this.x.root }),
    ]);
    if (!resources) return [];
    const isPrimary = (id: number): number => Number(id === primary?.output);
    const ids = resources.outputs.toSorted((a, b) => isPrimary(b) - isPrimary(a));
    const crtcs = new Map(resources.crtcs.map((id) => [id, this.crtcInfo(id)]));
    const outputs = await Promise.all(ids.map((id) => this.readOutput(id, crtcs, resources.modes, edidAtom)));
    return outputs.filter((output) => output !== null);
  }

  private async readOutput(
    id: number,
    crtcs: ReadonlyMap<number, Promise<ReplyTo<'getCrtcInfo'> | null>>,
    modes: readonly protocol.ModeInfo[],
    edidAtom: number,
  ): Promise<ActiveOutput | null> {
    const [info, edid] = await Promise.all([this.outputInfo(id), this.outputProperty(id, edidAtom)]);
    const crtc = info && (await crtcs.get(info.crtc));
    if (!info || !crtc?.mode) return null;
    const { name, widthMm, heightMm, subpixelOrder } = info;
    return {
      id,
      name,
      area: crtc.area,
      widthMm,
      heightMm,
      subpixelOrder,
      rotation: crtc.rotation,
      refresh: refreshOf(modes.find((mode) => mode.id === crtc.mode)),
      preferredMode: info.modes.slice(0, info.preferredCount).includes(crtc.mode),
      edid,
    };
  }

  private listen(mask: number, listener: () => void): void {
    const { x, extension } = this;
    extension.send(protocol.selectInput, { window: x.root, mask });
    x.onRawEvent(extension.firstEvent, () => {
      this.onChange();
      listener();
    });
    x.onRawEvent(extension.firstEvent + 1, (event, at) => {
      // A backlight is a property too, and its fading is no reason to read the monitors again.
      if (event[at + 1] === outputPropertyNotify)
        this.outputPropertyChanged.emit(event.readUInt32LE(at + 8), event.readUInt32LE(at + 12));
      else this.onChange();
      listener();
    });
  }
}

function refreshOf(mode: protocol.ModeInfo | undefined): number {
  if (!mode) return 0;
  const { dotClock, horizontalTotal, verticalTotal, flags } = mode;
  const dots =
    horizontalTotal * verticalTotal * (flags & doubleScan ? 2 : 1) * (flags & interlaced ? 0.5 : 1);
  return dots > 0 ? Math.round((dotClock * 1000) / dots) : 0;
}
