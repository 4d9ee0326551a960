import type { Service } from '#shared/services';

export type ArgumentType = 'int' | 'uint' | 'fixed' | 'string' | 'array' | 'fd' | 'object' | 'new_id';

export interface ArgumentSignature {
  readonly name: string;
  readonly type: ArgumentType;
  /** For an object or a new id. Null where any interface will do. */
  readonly interfaceName: string | null;
  readonly nullable: boolean;
}

/** Its opcode is its place in its list. */
export interface MessageSignature {
  readonly name: string;
  readonly since: number;
  readonly destructor: boolean;
  readonly args: readonly ArgumentSignature[];
}

export interface RequestSignature extends MessageSignature {
  /** The service that handles it. */
  readonly route: Service;
  /** Whether an actor's replacement is told it again. A later one with the same strings replaces it. */
  readonly replayed: boolean;
  /** Whether its handler is first told how many its object has had, which an actor's replacement can't know. */
  readonly counted: boolean;
  /** Unique across all interfaces, from 1. */
  readonly number: number;
}

export interface InterfaceSignature {
  readonly name: string;
  /** The highest that we implement. */
  readonly version: number;
  /** The service that its objects live in. */
  readonly owner: Service;
  readonly requests: readonly RequestSignature[];
  readonly events: readonly MessageSignature[];
  readonly enums: Readonly<Record<string, Readonly<Record<string, number>>>>;
}

/** One file of `signatures/`. */
export interface Protocol {
  readonly name: string;
  readonly interfaces: readonly InterfaceSignature[];
}
