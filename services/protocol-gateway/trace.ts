import { writeLine } from '#shared/log';
import { WordReader, type WordWriter } from '#shared/wire/words';
import type { ArgumentSignature } from './interfaces';
import { nameOf, type ObjectTable } from './object-table';

/** `WAYLAND_DEBUG`: prints one client's messages in libwayland's format. */
export class Tracer {
  constructor(private readonly objects: ObjectTable) {}

  request(source: WordWriter, start: number, fds: readonly number[]): void {
    this.print('requests', source, start, fds);
  }

  event(source: WordWriter, start: number, fds: readonly number[]): void {
    this.print('events', source, start, fds);
  }

  private print(
    kind: 'requests' | 'events',
    source: WordWriter,
    start: number,
    fds: readonly number[],
  ): void {
    const reader = new WordReader(source);
    reader.at = start;
    const target = this.objects.get(reader.uint());
    if (!target) return;
    const message = target.signature[kind][reader.int() & 0xffff];
    const unusedFds = [...fds];
    const args = message.args.map((arg) =>
      arg.type === 'fd' ? `fd ${unusedFds.shift()}` : this.format(arg, reader),
    );
    const microseconds = Math.round((performance.timeOrigin + performance.now()) * 1000) % 2 ** 32;
    const time = (microseconds / 1000).toFixed(3).padStart(11);
    writeLine(
      `[${time}] ${kind === 'events' ? ' -> ' : ''}${nameOf(target)}.${message.name}(${args.join(', ')})`,
    );
  }

  private format({ type, interfaceName }: ArgumentSignature, reader: WordReader): string {
    switch (type) {
      case 'int':
        return String(reader.int());
      case 'fixed':
        return reader.fixed().toFixed(8);
      case 'string': {
        const text = reader.nullableString();
        return text === null ? 'nil' : `"${text}"`;
      }
      case 'array':
        return `array[${reader.borrowArray().length}]`;
      case 'object': {
        const object = this.objects.get(reader.uint());
        return object ? nameOf(object) : 'nil';
      }
      case 'new_id':
        if (interfaceName) return `new id ${interfaceName}@${reader.uint()}`;
        return `"${reader.string()}", ${reader.uint()}, new id [unknown]@${reader.uint()}`;
      default:
        return String(reader.uint());
    }
  }
}
