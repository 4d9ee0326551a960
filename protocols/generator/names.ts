import type { Service } from '#shared/services';
import type { ArgumentSignature, InterfaceSignature, Protocol, RequestSignature } from '../signature';

const reservedWords = new Set(['class', 'default', 'interface', 'new']);

export function pascalCase(name: string): string {
  return name.replace(/(?:^|[_-])([a-zA-Z\d]?)/g, (_, first: string) => first.toUpperCase());
}

/** The handler of a request. Every `Resource` already has a `key`. */
export function methodName(request: string): string {
  return request === 'key' ? 'keyRequest' : camelCase(request);
}

export function camelCase(name: string): string {
  return pascalCase(name).replace(/^./, (first) => first.toLowerCase());
}

export function parameterName({ name }: ArgumentSignature): string {
  const plain = camelCase(name);
  return reservedWords.has(plain) ? `${plain}Name` : plain;
}

/** Chooses the TypeScript types for one generated file, and remembers the imports that they need. */
export class TypeNames {
  private readonly imports = new Set<string>();

  constructor(
    private readonly protocols: readonly Protocol[],
    private readonly fileName: string,
  ) {}

  get importLines(): string[] {
    return [...this.imports];
  }

  classOf(interfaceName: string): string {
    const protocol = this.locate(interfaceName).protocol.name;
    const name = pascalCase(interfaceName);
    if (protocol !== this.fileName) this.imports.add(`import type { ${name} } from './${protocol}';`);
    return name;
  }

  /** The class of an object argument, if its object lives in `service`. */
  localClassOf({ interfaceName }: ArgumentSignature, service: Service): string | null {
    return interfaceName && this.locate(interfaceName).signature.owner === service
      ? this.classOf(interfaceName)
      : null;
  }

  /** `name(parameters): result`. A handler must return the object that it was asked to create. */
  handlerOf(request: RequestSignature, leadingParameters: string[] = []): string {
    const parameters = request.args.map(
      (arg) => `${parameterName(arg)}: ${this.requestTypeOf(arg, request.route)}`,
    );
    const created = request.args.find((arg) => arg.type === 'new_id');
    const result = created ? this.localClassOf(created, request.route) : 'void';
    if (!result) throw new Error(`${request.name} must be routed to the owner of the object that it creates`);
    return `${methodName(request.name)}(${[...leadingParameters, ...parameters].join(', ')}): ${result}`;
  }

  requestTypeOf(arg: ArgumentSignature, route: Service): string {
    if (arg.type === 'new_id') return 'NewId';
    if (arg.type === 'array') return 'Buffer';
    const local = this.localClassOf(arg, route);
    return local ? `${local}${arg.nullable ? ' | null' : ''}` : eventTypeOf(arg);
  }

  private locate(interfaceName: string): { protocol: Protocol; signature: InterfaceSignature } {
    for (const protocol of this.protocols) {
      const signature = protocol.interfaces.find(({ name }) => name === interfaceName);
      if (signature) return { protocol, signature };
    }
    throw new Error(`no signature file has the interface ${interfaceName}`);
  }
}

export function eventTypeOf({ type, nullable }: ArgumentSignature): string {
  const names: Partial<Record<typeof type, string>> = {
    string: 'string',
    array: 'ArrayBufferView',
    object: 'Ref',
    new_id: 'Ref',
  };
  return `${names[type] ?? 'number'}${nullable ? ' | null' : ''}`;
}
