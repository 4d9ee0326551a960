import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { services, type Service } from '#shared/services';
import type {
  ArgumentSignature,
  ArgumentType,
  InterfaceSignature,
  Protocol,
  RequestSignature,
} from '../signature';

const plainTypes: readonly string[] = ['int', 'uint', 'fixed', 'string', 'array', 'fd'];

function match(pattern: RegExp, text: string): (string | undefined)[] {
  const groups = pattern.exec(text);
  if (!groups) throw new Error(`cannot read "${text}"`);
  return groups.slice(1);
}

function parseService(name: string | undefined): Service {
  const service = services.find((known) => known === name);
  if (!service) throw new Error(`there is no service "${name}"`);
  return service;
}

function parseArgument(text: string): ArgumentSignature {
  const [name = '', isNew, typeName = '', nullable] = match(/^(\w+): (new )?(\w+)(\?)?$/, text);
  const plain = plainTypes.includes(typeName);
  return {
    name,
    type: plain ? (typeName as ArgumentType) : isNew ? 'new_id' : 'object',
    interfaceName: plain || typeName === 'object' ? null : typeName,
    nullable: nullable !== undefined,
  };
}

function parseInterface(text: string, nextNumber: () => number): InterfaceSignature {
  const [heading, ...lines] = text
    .replace(/\n {4}/g, ' ')
    .split('\n')
    .map((line) => line.trim());
  const [name = '', version, ownerName] = match(/^interface (\w+) (\d+) in (\S+)$/, heading);
  const owner = parseService(ownerName);
  const requests: RequestSignature[] = [];
  const events = [];
  const enums: Record<string, Record<string, number>> = {};
  for (const line of lines) {
    if (line.startsWith('enum ')) {
      const [, enumName, ...entries] = line.split(' ');
      const pairs = entries.map((entry) => match(/^(\w+)=(\d+|0x[\da-fA-F]+)$/, entry));
      enums[enumName] = Object.fromEntries(pairs.map(([key = '', value]) => [key, Number(value)]));
      continue;
    }
    const [kind, messageName = '', args, since = '1', destructor, memory, route = owner] = match(
      /^(request|event) (\w+)\((.*)\)(?: since (\d+))?( destructor)?(?: (replayed|counted))?(?: in (\S+))?$/,
      line,
    );
    const message = {
      name: messageName,
      since: Number(since),
      destructor: destructor !== undefined,
      args: args ? args.split(', ').map(parseArgument) : [],
    };
    if (kind === 'event') events.push(message);
    else
      requests.push({
        ...message,
        route: parseService(route),
        replayed: memory === 'replayed',
        counted: memory === 'counted',
        number: nextNumber(),
      });
  }
  return { name, version: Number(version), owner, requests, events, enums };
}

/** Reads every `.wl` file in `directory`. docs/architecture.md gives the format. */
export function readProtocols(directory: string): Protocol[] {
  let requestCount = 0;
  const files = readdirSync(directory).filter((file) => file.endsWith('.wl'));
  return files.sort().map((file) => {
    const blocks = readFileSync(join(directory, file), 'utf8')
      .replace(/^ *#.*\n/gm, '')
      .trim()
      .split(/\n{2,}/);
    try {
      return {
        name: basename(file, '.wl'),
        interfaces: blocks.map((text) => parseInterface(text, () => ++requestCount)),
      };
    } catch (error) {
      throw new Error(`${file}: ${(error as Error).message}`, { cause: error });
    }
  });
}
