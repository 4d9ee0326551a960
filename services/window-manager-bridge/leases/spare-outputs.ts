import { internAtoms } from '#shared/x/atoms';
import type { XConnection } from '#shared/x/connection';
import type { Randr } from '../screen/randr';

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
    const outputs = await Promise.all(resources?.outputs.map((id) => this.read(id)) ?? []);
    return outputs.filter((output) => output !== null);
  }

  /** A leased output seems to have no CRTC that could drive it. */
  async isLeased(output: number): Promise<boolean> {
    return (await this.randr.outputInfo(output))?.crtcs.length === 0;
  }

  private async read(output: number): Promise<SpareOutput | null> {
    const { randr } = this;
    const atoms = await this.atoms;
    if (!(await randr.outputProperty(output, atoms['non-desktop'])).some(Boolean)) return null;
    const [info, id, edid] = await Promise.all([
      randr.outputInfo(output),
      randr.outputProperty(output, atoms.CONNECTOR_ID),
      randr.outputProperty(output, atoms.EDID),
    ]);
    if (!info || id.length < 4 || info.crtc !== 0 || info.modes.length === 0) return null;
    const states = await Promise.all(info.crtcs.map((crtc) => randr.crtcInfo(crtc)));
    // A CRTC that is leased has no mode either, but then no possible outputs.
    const isFree = states.map((state) => state?.mode === 0 && state.possibleOutputCount > 0);
    const freeCrtcs = info.crtcs.filter((_, index) => isFree[index]);
    return { output, connectorId: id.readUInt32LE(0), name: info.name, edid, freeCrtcs };
  }
}
