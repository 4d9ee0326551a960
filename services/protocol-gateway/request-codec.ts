import { WlDisplayError } from '#protocols/wayland';
import { requestHeader } from '#shared/messages/gateway';
import { WordReader, wordsFor, type WordWriter } from '#shared/wire/words';
import type { Incoming } from './incoming';
import { interfaceNamed, type ArgumentSignature, type RequestSignature } from './interfaces';
import { keepsJournal, recordChange, recordCreation, writeNewId } from './journal';
import { nameOf, type ObjectTable, type WireObject } from './object-table';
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

  request(target: WireObject): RequestSignature {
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
    return requests[opcode];
  }

  /** Checks the next message's arguments and changes nothing. Returns how many descriptors it needs. */
  validate(target: WireObject, request: RequestSignature, length: number): number {
    const { words } = this.incoming.buffer;
    const end = this.incoming.at + length;
    let at = this.incoming.at + 2;
    let fdCount = 0;
    for (const arg of request.args) {
      if (arg.type === 'fd') {
        fdCount++;
        continue;
      }
      // wl_registry.bind spells out the new object's interface and version before its id.
      if (arg.type === 'new_id' && arg.interfaceName === null) {
        const problem = at < end ? this.checkBytes(at, end, true, false) : 'is missing';
        if (problem) throw invalidArgument(target, request, arg, problem);
        at += 2 + wordsFor(words[at]);
      }
      const problem = at < end ? this.checkArgument(arg, at, end) : 'is missing';
      if (problem) throw invalidArgument(target, request, arg, problem);
      at += arg.type === 'string' || arg.type === 'array' ? 1 + wordsFor(words[at]) : 1;
    }
    return fdCount;
  }

  /** Appends the next message, which is valid, to `batch`, and adds the object that it creates. */
  translate(target: WireObject, request: RequestSignature, fdCount: number, batch: Batch): void {
    const { words } = this.incoming.buffer;
    const out = batch.requests;
    const start = out.length;
    let at = this.incoming.at + 2;
    out.int(0);
    writeObject(out, target, target.signature.owner === request.route);
    try {
      for (const { type, interfaceName } of request.args) {
        if (type === 'object') {
          const object = this.objects.get(words[at++] >>> 0);
          writeObject(
            out,
            object,
            (object?.signature ?? interfaceNamed(interfaceName)).owner === request.route,
          );
        } else if (type === 'new_id') {
          writeNewId(
            out,
            this.objects.add(words[at++], interfaceNamed(interfaceName), target.version, target.key),
          );
        } else if (type === 'string' || type === 'array') {
          const count = 1 + wordsFor(words[at]);
          out.append(words, at, count);
          at += count;
        } else if (type !== 'fd') {
          out.int(words[at++]);
        }
      }
    } catch (error) {
      out.length = start;
      throw error;
    }
    if (fdCount > 0) batch.fds.push(...this.incoming.fds.splice(0, fdCount));
    out.words[start] = requestHeader(request.number, fdCount, out.length - start - 1);
    if (fdCount === 0 && keepsJournal(request.route))
      this.keep(target, request, out.words.subarray(start, out.length));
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

  private checkArgument(arg: ArgumentSignature, at: number, end: number): string | null {
    const value = this.incoming.buffer.words[at];
    switch (arg.type) {
      case 'string':
      case 'array':
        return this.checkBytes(at, end, arg.type === 'string', arg.nullable);
      case 'new_id':
        return this.objects.isFree(value >>> 0) ? null : `is ${value >>> 0}, which is not a free id`;
      case 'object': {
        if (value === 0) return arg.nullable ? null : 'is null';
        const object = this.objects.get(value >>> 0);
        if (!object) return `is the unknown object ${value >>> 0}`;
        return object.signature.name === arg.interfaceName
          ? null
          : `is ${nameOf(object)}, not a ${arg.interfaceName}`;
      }
      default:
        return null;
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
  request: RequestSignature,
  arg: Pick<ArgumentSignature, 'name'>,
  problem: string,
): WireError {
  const reason = `invalid arguments for ${nameOf(target)}.${request.name}: ${arg.name} ${problem}`;
  return new WireError(WlDisplayError.invalidMethod, reason);
}
