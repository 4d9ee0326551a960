import { latin1, utf8, type Encoding } from '#shared/text/charsets';
import { compoundText } from '#shared/text/compound-text';
import { Predefined } from '#shared/x/atoms';
import type { Content } from '../selection';
import { findRoute, withTextForms } from '../text/text-types';
import { transcodingSink } from '../text/transcoding-sink';
import { PipeSink } from '../transfer/pipes';
import { TransferFailed, type Sink } from '../transfer/sink';
import type { ForeignOwner } from './foreign-owner';
import type { XContext } from './x-context';

/** Targets that are questions or orders, not forms of the data. */
// prettier-ignore
const notData = new Set([
  'TARGETS', 'TIMESTAMP', 'MULTIPLE', 'INCR', 'DELETE', 'SAVE_TARGETS', 'INSERT_SELECTION', 'INSERT_PROPERTY',
  'LENGTH', 'LIST_LENGTH', 'HOSTNAME', 'HOST_NAME', 'IP_ADDRESS', 'USER', 'CLASS', 'NAME', 'CLIENT_WINDOW', 'OWNER_OS',
]);
const mostTargets = 256;

/** What an X program has copied or is dragging. */
export class ForeignContent implements Content {
  readonly client = null;
  readonly mimeTypes: readonly string[];

  private constructor(
    private readonly context: XContext,
    private readonly owner: ForeignOwner,
    private readonly targets: ReadonlyMap<string, number>,
  ) {
    this.mimeTypes = withTextForms([...targets.keys()]);
  }

  static async withTargets(
    context: XContext,
    owner: ForeignOwner,
    atoms: readonly number[],
  ): Promise<ForeignContent> {
    const named = atoms
      .filter(Boolean)
      .slice(0, mostTargets)
      .map(async (atom) => [await context.typeOf(atom), atom] as const);
    const targets = (await Promise.all(named)).filter(([type]) => type && !notData.has(type));
    return new ForeignContent(context, owner, new Map(targets));
  }

  /** Asks the owner what it has. One too old to say has Latin-1 text. */
  static async askOwner(context: XContext, owner: ForeignOwner): Promise<ForeignContent> {
    const atoms: number[] = [];
    const answered = await context.transfersFromX.run(() =>
      owner.read(context.atoms.TARGETS, (bytes) => {
        for (let at = 0; at + 4 <= bytes.length && atoms.length < mostTargets; at += 4)
          atoms.push(bytes.readUInt32LE(at));
      }),
    );
    return this.withTargets(context, owner, answered ? atoms : [Predefined.STRING]);
  }

  send(mimeType: string, fd: number): void {
    const pipe = new PipeSink(fd);
    void this.context.transfersFromX.run(() => this.pour(mimeType, pipe)).then(() => pipe.end());
  }

  cancel(): void {
    this.owner.release();
  }

  private async pour(mimeType: string, pipe: Sink): Promise<void> {
    const route = findRoute(mimeType, [...this.targets.keys()]);
    const target = route && this.targets.get(route.type);
    if (!target) throw new TransferFailed(`${mimeType} is not on offer`);
    const { conversion } = route;
    let sink = conversion ? undefined : pipe;
    await this.owner.read(target, (bytes, type) => {
      if (conversion) sink ??= transcodingSink(this.encodingOf(type) ?? conversion.from, conversion.to, pipe);
      return sink?.write(bytes);
    });
    await sink?.end();
  }

  /** An owner may answer in another text type than was asked for. */
  private encodingOf(type: number): Encoding | undefined {
    const { UTF8_STRING, COMPOUND_TEXT } = this.context.atoms;
    return { [UTF8_STRING]: utf8, [COMPOUND_TEXT]: compoundText, [Predefined.STRING]: latin1 }[type];
  }
}
