import { nowMilliseconds } from '#shared/clock';
import { latin1, utf8, type Encoding } from '#shared/text/charsets';
import { compoundText } from '#shared/text/compound-text';
import { Predefined } from '#shared/x/atoms';
import type { Content } from '../selection';
import { findRoute, withTextForms } from '../text/text-types';
import { transcodingSink } from '../text/transcoding-sink';
import { servePaste } from '../transfer/paste';
import { TransferFailed, type Sink } from '../transfer/sink';
import type { Transfer } from '../transfer/transfers';
import type { ForeignOwner } from './foreign-owner';
import type { XContext } from './x-context';

/** Targets that are questions or orders, not forms of the data. */
// prettier-ignore
const notData = new Set([
  'TARGETS', 'TIMESTAMP', 'MULTIPLE', 'INCR', 'DELETE', 'SAVE_TARGETS', 'INSERT_SELECTION', 'INSERT_PROPERTY',
  'LENGTH', 'LIST_LENGTH', 'HOSTNAME', 'HOST_NAME', 'IP_ADDRESS', 'USER', 'CLASS', 'NAME', 'CLIENT_WINDOW', 'OWNER_OS',
]);
const mostTargets = 256;
/** An answer that comes sooner is in time even for SDL. */
const promptMs = 10;

/** What an X program has copied or is dragging. */
export class ForeignContent implements Content {
  readonly client = null;
  readonly mimeTypes: readonly string[];
  /** Whether it lists just `TARGETS` and one type, as xclip does. Such a copy never changes, and its pastes may be counted. */
  isFromTool = false;
  /** Whether its owner's answers come at once, as far as we have seen. */
  isPrompt = false;
  /** Whether its owner has left, and no other has come. */
  disowned = false;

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
    const { TARGETS } = context.atoms;
    const note = (bytes: Buffer): void => {
      for (let at = 0; at + 4 <= bytes.length && atoms.length < mostTargets; at += 4)
        atoms.push(bytes.readUInt32LE(at));
    };
    const began = nowMilliseconds();
    const answered = await context.transfersFromX.runUnwanted((transfer) =>
      owner.read(TARGETS, note, transfer),
    );
    const isPrompt = nowMilliseconds() - began < promptMs;
    const content = await this.withTargets(context, owner, answered ? atoms : [Predefined.STRING]);
    return Object.assign(content, { isPrompt, isFromTool: atoms.length === 2 && atoms[0] === TARGETS });
  }

  send(mimeType: string, fd: number): void {
    void this.paste(mimeType, fd);
  }

  /** Resolves with whether the reader left before the data had come. */
  async paste(mimeType: string, fd: number): Promise<boolean> {
    const missed = await servePaste(this.context.transfersFromX, fd, (...args) =>
      this.pour(mimeType, ...args),
    );
    if (missed) this.isPrompt = false;
    return missed;
  }

  cancel(): void {
    this.owner.release();
  }

  async pour(mimeType: string, pipe: Sink, transfer: Transfer): Promise<void> {
    const route = findRoute(mimeType, [...this.targets.keys()]);
    const target = route && this.targets.get(route.type);
    if (!target) throw new TransferFailed(`${mimeType} is not on offer`);
    const { conversion } = route;
    let sink = conversion ? undefined : pipe;
    const consume = (bytes: Buffer, type: number): Promise<void> | undefined => {
      if (conversion) sink ??= transcodingSink(this.encodingOf(type) ?? conversion.from, conversion.to, pipe);
      return sink?.write(bytes);
    };
    await this.owner.read(target, consume, transfer);
    await (sink ?? pipe).end();
  }

  /** An owner may answer in another text type than was asked for. */
  private encodingOf(type: number): Encoding | undefined {
    const { UTF8_STRING, COMPOUND_TEXT } = this.context.atoms;
    return { [UTF8_STRING]: utf8, [COMPOUND_TEXT]: compoundText, [Predefined.STRING]: latin1 }[type];
  }
}
