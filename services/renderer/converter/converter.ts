import { nowMilliseconds } from '#shared/clock';
import type { ColorRepresentation } from '#shared/color-representation';
import { sameSize, type Size } from '#shared/geometry/rect';
import { messageOf } from '#shared/log';
import { implicitModifier, type Dmabuf, type DmabufFormats } from '#shared/messages/dmabuf';
import { fourcc } from '#shared/pixel-formats';
import { Alarm } from '../clock/alarm';
import {
  DmabufPicture,
  type Conversion,
  type ConvertedImage,
  type DmabufConverter,
} from '../picture/dmabuf-picture';
import type { Formats } from '../picture/formats';
import { PixmapPicture } from '../picture/picture';
import { closePlanes, type Dri3 } from '../x/dri3';
import type { XLink } from '../x/link';
import { ConverterProcess } from './converter-process';

const trialSize = { width: 16, height: 16 };
const idleMilliseconds = 300_000;
/** Each start holds up all frames for a moment, so a driver that keeps crashing gets only so many in that time. */
const mostStarts = 4;
const startsMilliseconds = 60_000;

/** A dma-buf that the process can be told of again after a crash. */
interface Shared {
  readonly id: number;
  readonly dmabuf: Dmabuf;
  knownTo: ConverterProcess | null;
}

/** A pixmap of X's that the GPU can draw in. */
interface Target extends Shared {
  readonly image: DmabufPicture;
}

/**
 * Lets the `picture` renderer show what X can't read: other channel orders, YUV, and the modifiers that a server
 * lacks as distributions ship it. OpenGL ES draws such a dma-buf in a pixmap, on X's own GPU and without a read-back.
 * That happens in a process of its own, which runs only while it is needed, so a driver's crash costs no program.
 */
export class Converter implements DmabufConverter {
  formats: DmabufFormats | null = null;
  private process: ConverterProcess | null = null;
  private starts: number[] = [];
  private lastId = 0;
  private spare: Target[] = [];
  /** A spare target lasts while one of these has its size. */
  private readonly sources = new Set<Shared>();
  private readonly idleAlarm: Alarm;

  constructor(
    private readonly link: XLink,
    private readonly dri3: Dri3,
    private readonly pictureFormats: Formats,
    private readonly formatsLearned: () => void,
  ) {
    this.idleAlarm = new Alarm(link.actor, () => this.sources.size === 0 && this.stop());
    link.actor.gauge('converters', () => Number(this.process?.isAlive ?? false));
    link.actor.onStop(() => this.stop());
  }

  learnFormats(): void {
    if (!this.formats && !this.process) this.start();
  }

  import(dmabuf: Dmabuf): ConvertedImage | undefined {
    const { format, modifier } = dmabuf;
    if (!this.formats) this.running();
    const known = this.formats?.find((one) => one.format === format)?.modifiers;
    // A driver that lists no modifiers takes the layout from the buffer itself.
    const layout = known?.length === 1 ? implicitModifier : modifier;
    const source = { id: ++this.lastId, dmabuf: { ...dmabuf, modifier: layout }, knownTo: null };
    if (!known?.includes(layout) || !this.attempt((process) => introduce(process, 'addSource', source)))
      return undefined;
    this.sources.add(source);
    return {
      convert: (color) => this.convert(source, color),
      free: () => {
        withdraw(source);
        closePlanes(dmabuf);
        this.sources.delete(source);
        this.dropUnneeded();
      },
    };
  }

  private convert(source: Shared, color: ColorRepresentation): Conversion | null {
    const size = { width: source.dmabuf.width, height: source.dmabuf.height };
    const index = this.spare.findIndex(({ dmabuf }) => sameSize(dmabuf, size));
    const target = index < 0 ? this.createTarget(size) : this.spare.splice(index, 1)[0];
    if (!target) return null;
    const recycle = (): void => {
      this.spare.push(target);
      this.dropUnneeded();
    };
    const draw = (process: ConverterProcess): boolean =>
      introduce(process, 'addSource', source) &&
      introduce(process, 'addTarget', target) &&
      process.call(['convert', source.id, target.id, size, color]);
    if (this.attempt(draw)) return { image: target.image, recycle };
    recycle();
    return null;
  }

  /** If the process turns out to have crashed, a new one gets one try. */
  private attempt(work: (process: ConverterProcess) => boolean, mayRetry = true): boolean {
    const process = this.running();
    if (!process) return false;
    if (work(process)) return true;
    if (process.isAlive) return false;
    this.link.actor.log.warn('the graphics driver crashed or hung in the converter, which starts anew');
    return mayRetry && this.attempt(work, false);
  }

  private running(): ConverterProcess | null {
    if (!this.process?.isAlive && this.formats?.length !== 0) this.start();
    this.greet();
    return this.process?.isAlive ? this.process : null;
  }

  private start(): void {
    const now = nowMilliseconds();
    this.starts = this.starts.filter((time) => now - time < startsMilliseconds);
    if (this.starts.length >= mostStarts) return;
    this.starts.push(now);
    this.idleAlarm.set(idleMilliseconds);
    try {
      this.process = new ConverterProcess(this.link.actor, this.dri3.openDevice(), () => this.greet());
    } catch (error) {
      if (!this.formats) this.learn([], `RENDER alone, because ${messageOf(error)}`);
    }
  }

  /** The first greeting settles what we offer. */
  private greet(): void {
    const { process } = this;
    const greeting = process?.awaitGreeting();
    if (!process || !greeting) return;
    if ('problem' in greeting) process.stop();
    if (this.formats) return;
    if ('problem' in greeting) return this.learn([], `RENDER alone, because ${greeting.problem}`);
    const trial = this.createTarget(trialSize);
    const works = trial && introduce(process, 'addTarget', trial);
    if (trial) free(trial);
    if (works) this.learn(greeting.formats, `RENDER; what X cannot read is converted by ${greeting.driver}`);
    else this.learn([], "RENDER alone, because the driver cannot draw in the X server's pixmaps");
  }

  private learn(formats: DmabufFormats, description: string): void {
    this.formats = formats;
    if (formats.length === 0) void this.stop();
    this.link.actor.log.debug?.(`draws with ${description}`);
    this.formatsLearned();
  }

  private stop(): Promise<unknown> | undefined {
    // It has hung while it loaded, and clients wait for the formats.
    if (!this.formats && this.process) this.learn([], 'RENDER alone, because the driver did not load');
    this.process?.stop();
    return this.process?.ended;
  }

  private createTarget(size: Size): Target | null {
    const { link, dri3, pictureFormats } = this;
    const picture = new PixmapPicture(link, pictureFormats.argb, size);
    const kind = pictureFormats.pixmapKindOf(picture.format);
    const dmabuf = dri3.export(picture.pixmap, size, fourcc('AR24'), kind);
    if (!dmabuf) picture.free();
    return (
      dmabuf && {
        id: ++this.lastId,
        dmabuf,
        knownTo: null,
        image: new DmabufPicture(link, dri3, dmabuf, picture),
      }
    );
  }

  private dropUnneeded(): void {
    const sources = [...this.sources];
    const needed = (target: Target): boolean => sources.some(({ dmabuf }) => sameSize(dmabuf, target.dmabuf));
    for (const target of this.spare) if (!needed(target)) free(target);
    this.spare = this.spare.filter(needed);
    if (sources.length === 0) this.idleAlarm.set(idleMilliseconds);
  }
}

function introduce(process: ConverterProcess, method: 'addSource' | 'addTarget', shared: Shared): boolean {
  if (shared.knownTo !== process && process.call([method, shared.id, shared.dmabuf]))
    shared.knownTo = process;
  return shared.knownTo === process;
}

function withdraw({ id, knownTo }: Shared): void {
  knownTo?.call(['remove', id]);
}

function free(target: Target): void {
  withdraw(target);
  target.image.free();
}
