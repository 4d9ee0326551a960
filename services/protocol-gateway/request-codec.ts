import { WlDisplayError } from '#protocols/wayland';
import { requestHeader } from '#shared/messages/gateway';
import { WordReader, wordsFor, type WordWriter } from '#shared/wire/words';
import type { Incoming } from './incoming';
import type { RequestSignature } from './interfaces';
import { recordChange, recordCreation, writeNewId } from './journal';
import { nameOf, type ObjectTable, type WireObject } from './object-table';
import { planOf, Step, type ArgumentPlan, type RequestPlan } from './request-plan';
import type { Batch } from './router';
import { WireError } from './wire-error';

/** Checks a client's requests as libwayland does, and rewrites them for the actors. */
export class RequestCodec {
  constructor(
    private readonly incoming: Incoming,
    private readonly objects: ObjectTable,
  ) {}

  /** The object that the next message is for. */
  target(): WireObject {
    const wireId = this.incoming.buffer.words[this.incoming.at] >>> 0;
    const target = this.objects.get(wireId);
    if (!target) throw new WireError(WlDisplayError.invalidObject, `invalid object ${wireId}`);
    return target;
  }

  request(target: WireObject): RequestPlan {
    const opcode = this.incoming.buffer.words[this.incoming.at + 1] & 0xffff;
    const { requests } = target.signature;
    if (opcode >= requests.length) {
      throw new WireError(WlDisplayError.invalidMethod, `invalid method ${opcode}, object ${nameOf(target)}`);
    }
    const { since } = requests[opcode];
    if (since > target.version) {
      const reason = `invalid method ${opcode} (since ${target.version} < ${since}), object ${nameOf(target)}`;
      throw new WireError(WlDisplayError.invalidMethod, reason);
    }
    return planOf(target.signature, requests[opcode]);
  }

  /** Checks the next message's arguments, and changes nothing. */
  validate(target: WireObject, plan: RequestPlan, length: number): void {
    if (plan.plain && length - 2 >= plan.args.length) return;
    const { words } = this.incoming.buffer;
    const end = this.incoming.at + length;
    let at = this.incoming.at + 2;
    for (const arg of plan.args) {
      if (arg.step === Step.untypedNewId) {
        const problem = at < end ? this.checkBytes(at, end, true, false) : 'is missing';
        if (problem) throw invalidArgument(target, plan, arg.name, problem);
        at += 2 + wordsFor(words[at]);
      }
      const problem = at < end ? this.checkArgument(arg, at, end) : 'is missing';
      if (problem) throw invalidArgument(target, plan, arg.name, problem);
      at += arg.step === Step.string || arg.step === Step.array ? 1 + wordsFor(words[at]) : 1;
    }
  }

  /** Appends the next message, which is valid, to `batch`, and adds the object that it creates. */
  translate(target: WireObject, plan: RequestPlan, batch: Batch): void {
    const out = batch.requests;
    const start = out.length;
    const { fdCount, signature } = plan;
    try {
      writeObject(out.int(0), target, plan.targetIsLocal);
      if (signature.counted) out.int(target.history ? ++target.history.count : 0);
      if (plan.plain) out.append(this.incoming.buffer.words, this.incoming.at + 2, plan.args.length);
      else this.translateArguments(target, plan, out);
      out.words[start] = requestHeader(signature.number, fdCount, out.length - start - 1);
      if (plan.journaled) this.keep(target, signature, out.words.subarray(start, out.length));
      if (fdCount > 0) batch.fds.push(...this.incoming.fds.splice(0, fdCount));
    } catch (error) {
      // The requests before it still go to the actor, and must end where a request does.
      out.length = start;
      throw error;
    }
  }

  private translateArguments(target: WireObject, { args }: RequestPlan, out: WordWriter): void {
    const { words } = this.incoming.buffer;
    let at = this.incoming.at + 2;
    for (const { step, objectType, local } of args) {
      if (step === Step.object) {
        writeObject(out, this.objects.get(words[at++] >>> 0), local);
      } else if (step === Step.newId && objectType) {
        writeNewId(out, this.objects.add(words[at++], objectType, target.version, target.key));
      } else {
        const count = step === Step.word ? 1 : 1 + wordsFor(words[at]);
        out.append(words, at, count);
        at += count;
      }
    }
  }

  /** Journals the message that was just translated, if it made an object or is marked `replayed`. */
  private keep(target: WireObject, request: RequestSignature, translated: Int32Array): void {
    const reader = new WordReader(this.incoming.buffer);
    const needs = [target];
    let created: WireObject | null = null;
    let key = request.name;
    let namesNothing = false;
    reader.at = this.incoming.at + 2;
    for (const { type } of request.args) {
      if (type === 'string' || type === 'array') key += reader.borrowArray().toString('latin1');
      else if (type === 'new_id') created = this.objects.get(reader.uint());
      else if (type !== 'object') reader.int();
      else {
        const object = this.objects.get(reader.uint());
        if (object?.signature.owner === request.route) needs.push(object);
        namesNothing ||= !object;
      }
    }
    if (created) recordCreation(created, translated.slice(), needs);
    else if (request.replayed) recordChange(target, key, namesNothing ? null : translated.slice(), needs);
  }

  private checkArgument(
    { step, nullable, objectType }: ArgumentPlan,
    at: number,
    end: number,
  ): string | null {
    const value = this.incoming.buffer.words[at] >>> 0;
    switch (step) {
      case Step.word:
        return null;
      case Step.string:
      case Step.array:
        return this.checkBytes(at, end, step === Step.string, nullable);
      case Step.newId:
      case Step.untypedNewId:
        return this.objects.isFree(value) ? null : `is ${value}, which is not a free id`;
      case Step.object: {
        if (value === 0) return nullable ? null : 'is null';
        const object = this.objects.get(value);
        if (!object) return `is the unknown object ${value}`;
        return object.signature === objectType ? null : `is ${nameOf(object)}, not a ${objectType?.name}`;
      }
    }
  }

  private checkBytes(at: number, end: number, isString: boolean, nullable: boolean): string | null {
    const { words, bytes } = this.incoming.buffer;
    const byteCount = words[at] >>> 0;
    if (byteCount > (end - at - 1) * 4) return 'is longer than the message';
    if (!isString) return null;
    if (byteCount === 0) return nullable ? null : 'is null';
    return bytes[(at + 1) * 4 + byteCount - 1] === 0 ? null : 'does not end in NUL';
  }
}

function writeObject(out: WordWriter, object: WireObject | null, receiverOwnsIt: boolean): void {
  out.int(object ? object.handle : 0);
  if (!receiverOwnsIt) out.int(object ? object.wireId : 0).int(object ? object.key : 0);
}

export function invalidArgument(
  target: WireObject,
  plan: RequestPlan,
  name: string,
  problem: string,
): WireError {
  const reason = `invalid arguments for ${nameOf(target)}.${plan.signature.name}: ${name} ${problem}`;
  return new WireError(WlDisplayError.invalidMethod, reason);
}
