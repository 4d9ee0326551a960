import { signatures } from '#protocols/table';
import type { GlobalOffer } from '#shared/messages/gateway';
import { startsOnDemand } from '#shared/services';
import type { InterfaceSignature } from '../../protocols/signature';

export type {
  ArgumentSignature,
  InterfaceSignature,
  MessageSignature,
  RequestSignature,
} from '../../protocols/signature';

const byName = new Map(signatures.map((signature) => [signature.name, signature]));

export function interfaceNamed(name: string | null): InterfaceSignature {
  const signature = byName.get(name ?? '');
  if (!signature) throw new Error(`no signature file has the interface ${name}`);
  return signature;
}

const madeByMessages = new Set(
  signatures
    .flatMap(({ requests, events }) => [...requests, ...events])
    .flatMap(({ args }) => args.filter(({ type }) => type === 'new_id').map((arg) => arg.interfaceName)),
);

/** The globals that clients see before their actor has started. A global is an interface that no message makes. */
export const promisedGlobals: readonly GlobalOffer[] = signatures
  .filter(({ name, owner }) => startsOnDemand(owner) && !madeByMessages.has(name))
  .map(({ name, owner, version }) => ({ owner, number: -1, interfaceName: name, version, key: 0 }));
