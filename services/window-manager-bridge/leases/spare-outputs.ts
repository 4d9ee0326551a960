import { internAtoms } from '#shared/x/atoms';
import type { XConnection } from '#shared/x/connection';
import { outputNameOf, Request, wordsAt, type Randr } from '../screen/randr';

/** A non-desktop output that is plugged in and unused. */
export interface SpareOutput {
  readonly output: number;
  readonly connectorId: number;
  readonly name: string;
  readonly edid: Buffer;
  readonly freeCrtcs: readonly number[];
}

const propertyNames = ['non-desktop', 'CONNECTOR_ID', 'EDID'] as const;

/** Asks RandR what can be leased. It calls non-desktop outputs disconnected, but lists their modes while they are plugged in. */
export class SpareOutputs {
  private readonly atoms: Promise<Record<(typeof propertyNames)[number], number>>;

  constructor(
    private readonly x: XConnection,
    private readonly randr: Randr,
    onChange: () => void,
  ) {
    this.atoms = internAtoms(x, propertyNames);
    randr.watchLeases(onChange);
  }

  async list(): Promise<SpareOutput[]> {
    const resources = await this.randr.resources();
    if (!resources) return [];
    const ids = wordsAt(resources, 32 + resources.readUInt16LE(16) * 4, resources.readUInt16LE(18));
    return (await Promise.all(ids.map((id) => this.read(id)))).filter((output) => output !== null);
  }

  /** A leased output seems to have no CRTC that could drive it. */
  async isLeased(output: number): Promise<boolean> {
    return (await this.randr.info(Request.getOutputInfo, output))?.readUInt16LE(26) === 0;
  }

  private async read(output: number): Promise<SpareOutput | null> {
    const { randr } = this;
    const atoms = await this.atoms;
    const property = async (atom: number): Promise<Buffer> =>
      (await randr.ask(Request.getOutputProperty, output, atom, 0, 0, 32, 0))?.subarray(32) ??
      Buffer.alloc(0);
    if (!(await property(atoms['non-desktop'])).some(Boolean)) return null;
    const [info, id, edid] = await Promise.all([
      randr.info(Request.getOutputInfo, output),
      property(atoms.CONNECTOR_ID),
      property(atoms.EDID),
    ]);
    if (!info || id.length < 4 || info.readUInt32LE(12) !== 0 || info.readUInt16LE(28) === 0) return null;
    const crtcs = wordsAt(info, 36, info.readUInt16LE(26));
    const states = await Promise.all(crtcs.map((crtc) => randr.info(Request.getCrtcInfo, crtc)));
    // A CRTC that is leased has no mode either, but then no possible outputs.
    const isFree = (state: Buffer | null): boolean =>
      state?.readUInt32LE(20) === 0 && state.readUInt16LE(30) > 0;
    const freeCrtcs = crtcs.filter((_, index) => isFree(states[index]));
    return { output, connectorId: id.readUInt32LE(0), name: outputNameOf(info), edid, freeCrtcs };
  }
}
