import { mostIccProfileBytes as mostBytes } from '#shared/messages/screen';
import { internAtom } from '#shared/x/atoms';
import type { XConnection } from '#shared/x/connection';
import { getProperty } from '#shared/x/properties';
import type { Randr, RandrMonitor } from './randr';

const baseName = '_ICC_PROFILE';
const headerBytes = 128;
const signatureOffset = 36;

type Readings = Map<number, Promise<Buffer | undefined>>;

function faultOf(data: Buffer): string | null {
  if (data.length < headerBytes || data.toString('latin1', signatureOffset, signatureOffset + 4) !== 'acsp')
    return 'it is not an ICC profile';
  const size = data.readUInt32BE(0);
  if (size > mostBytes) return 'it is larger than 32 MiB';
  return size > data.length ? `it has only ${data.length} of its ${size} bytes` : null;
}

/** Monitors' profiles, as "ICC Profiles in X" publishes them. They can be large, so each is read once for each change. */
export class IccProfiles {
  private readonly atoms: Promise<number>[] = [];
  private readonly byRootAtom: Readings = new Map();
  private readonly byOutput: Readings = new Map();
  private randr: Randr | null = null;

  constructor(
    private readonly x: XConnection,
    private readonly baseAtom: number,
    private readonly onChange: () => void,
  ) {
    x.on('PropertyNotify', ({ window, atom }) => {
      if (window === x.root && this.byRootAtom.delete(atom)) onChange();
    });
  }

  watchOutputs(randr: Randr | null): void {
    this.randr = randr;
    randr?.outputPropertyChanged.listen((output, atom) => {
      if (atom === this.baseAtom && this.byOutput.delete(output)) this.onChange();
    });
  }

  /** The root window's comes first, since that is the one which most X programs read. */
  async of({ output }: RandrMonitor, xineramaIndex: number): Promise<Buffer | undefined> {
    const { x, randr, baseAtom } = this;
    const name = xineramaIndex ? `${baseName}_${xineramaIndex}` : baseName;
    const atom = xineramaIndex ? await (this.atoms[xineramaIndex] ??= internAtom(x, name)) : baseAtom;
    const [onRoot, onOutput] = await Promise.all([
      this.readOnce(
        this.byRootAtom,
        atom,
        name,
        async () => (await getProperty(x, x.root, atom, { mostBytes }))?.data,
      ),
      randr && output
        ? this.readOnce(this.byOutput, output.id, `${baseName} of ${output.name}`, () =>
            randr.outputProperty(output.id, baseAtom, mostBytes / 4),
          )
        : undefined,
    ]);
    return onRoot ?? onOutput;
  }

  private readOnce(
    readings: Readings,
    key: number,
    name: string,
    read: () => Promise<Buffer | undefined>,
  ): Promise<Buffer | undefined> {
    const reading =
      readings.get(key) ??
      read().then((data) => {
        if (!data?.length) return undefined;
        const fault = faultOf(data);
        if (fault) this.x.actor.log.warn(`${name} is ignored: ${fault}`);
        return fault ? undefined : data;
      });
    readings.set(key, reading);
    return reading;
  }
}
