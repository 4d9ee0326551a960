import type { InterfaceSignature, MessageSignature, Protocol, RequestSignature } from '../signature';
import { camelCase, eventTypeOf, parameterName, pascalCase, TypeNames } from './names';

const writerMethods = {
  int: 'int',
  uint: 'int',
  fixed: 'fixed',
  string: 'string',
  array: 'array',
  fd: 'fd',
  object: 'object',
  new_id: 'object',
};

function emitEnums({ name, enums }: InterfaceSignature): string[] {
  return Object.entries(enums).flatMap(([enumName, entries]) => [
    `export enum ${pascalCase(`${name}_${enumName}`)} {`,
    ...Object.entries(entries).map(([key, value]) => `  ${camelCase(key).replace(/^\d/, 'n$&')} = ${value},`),
    '}',
  ]);
}

/** A plain destructor needs no handler: `Resource.cleanUp` follows it anyway. */
function emitRequest(request: RequestSignature, types: TypeNames): string {
  const optional =
    request.destructor && request.args.length === 0 && ['destroy', 'release'].includes(request.name);
  const handler = types.handlerOf(request, request.counted ? ['count: number'] : []);
  return optional ? `  ${handler} {}` : `  abstract ${handler};`;
}

function emitEvent(event: MessageSignature, opcode: number): string[] {
  const parameters = event.args.map((arg) => `${parameterName(arg)}: ${eventTypeOf(arg)}`);
  const writes = event.args.map((arg) => `.${writerMethods[arg.type]}(${parameterName(arg)})`);
  const closes = event.args
    .filter((arg) => arg.type === 'fd')
    .map((arg) => `closeSync(${parameterName(arg)})`);
  return [
    `  send${pascalCase(event.name)}(${parameters.join(', ')}): void {`,
    `    const writer = this.event(${opcode}, ${event.since});`,
    `    if (writer) writer${writes.join('')}${event.destructor ? '.destructor(this)' : ''}.end();`,
    ...(closes.length > 0 ? [`    else { ${closes.join('; ')}; }`] : []),
    ...(event.destructor ? ['    this.dispose();'] : []),
    '  }',
  ];
}

function emitClass(signature: InterfaceSignature, types: TypeNames): string[] {
  if (signature.owner === 'protocol-gateway') return [];
  return [
    `export abstract class ${pascalCase(signature.name)} extends Resource {`,
    `  static readonly interfaceName: string = '${signature.name}';`,
    `  static readonly latestVersion: number = ${signature.version};`,
    ...signature.requests
      .filter(({ route }) => route === signature.owner)
      .map((request) => emitRequest(request, types)),
    ...signature.events.flatMap(emitEvent),
    '}',
  ];
}

/** For each interface: its enums, and a class with abstract request handlers and `send…` methods for events. */
export function emitBindings(protocol: Protocol, all: readonly Protocol[]): string[] {
  const types = new TypeNames(all, protocol.name);
  const body = protocol.interfaces.flatMap((signature) => [
    '',
    ...emitEnums(signature),
    ...emitClass(signature, types),
  ]);
  return [
    "import { closeSync } from 'node:fs';",
    "import { Resource, type NewId } from '#shared/wayland/resource';",
    "import type { Ref } from '#shared/wire/ref';",
    ...types.importLines,
    ...body,
  ];
}
