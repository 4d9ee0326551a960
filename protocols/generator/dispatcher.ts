import type { Service } from '#shared/services';
import type { ArgumentSignature, InterfaceSignature, Protocol, RequestSignature } from '../signature';
import { camelCase, methodName, pascalCase, TypeNames } from './names';

function emitRead(arg: ArgumentSignature, service: Service, types: TypeNames): string {
  const local = arg.type === 'object' && types.localClassOf(arg, service);
  const method = arg.type === 'object' && !local ? 'ref' : arg.type;
  const read = `reader.${camelCase(arg.nullable ? `nullable_${method}` : method)}()`;
  return local ? `${read} as ${types.requestTypeOf(arg, service)}` : read;
}

function emitEntry(signature: InterfaceSignature, request: RequestSignature, types: TypeNames): string[] {
  const reads = request.args.map((arg) => emitRead(arg, request.route, types));
  if (request.counted) reads.unshift('reader.uint()');
  const method = methodName(request.name);
  const call =
    signature.owner === request.route
      ? [
          `const target = reader.object() as ${types.classOf(signature.name)};`,
          `target.${method}(${reads.join(', ')});`,
          ...(request.destructor ? ['target.dispose();'] : []),
        ]
      : [`guests.${camelCase(signature.name)}.${method}(${['reader.ref()', ...reads].join(', ')});`];
  return [`    ${request.number}: (reader) => {`, ...call.map((line) => `      ${line}`), '    },'];
}

/** A function for each request that is routed to `service`. V8 would compile one big switch anew at each new case. */
export function emitDispatcher(service: Service, protocols: readonly Protocol[]): string[] {
  const types = new TypeNames(protocols, '');
  const routed = protocols
    .flatMap(({ interfaces }) => interfaces)
    .map((signature) => ({
      signature,
      requests: signature.requests.filter(({ route }) => route === service),
    }));
  const guests = routed
    .filter(({ signature, requests }) => signature.owner !== service && requests.length > 0)
    .map(({ signature, requests }) => {
      const handlers = requests.map((request) => types.handlerOf(request, ['target: Ref']));
      return `  readonly ${camelCase(signature.name)}: { ${handlers.join('; ')} };`;
    });
  const entries = routed.flatMap(({ signature, requests }) =>
    requests.flatMap((request) => emitEntry(signature, request, types)),
  );
  const guestsType = `${pascalCase(service)}Guests`;
  return [
    "import type { Dispatcher } from '#shared/wayland/request-reader';",
    "import type { NewId } from '#shared/wayland/resource';",
    "import type { Ref } from '#shared/wire/ref';",
    ...types.importLines,
    '',
    '/** Requests that are routed here although their objects live in another service. */',
    `export interface ${guestsType} {`,
    ...guests,
    '}',
    '',
    `export function createDispatcher(guests: ${guestsType}): Dispatcher {`,
    '  return {',
    ...entries,
    '  };',
    '}',
  ];
}
