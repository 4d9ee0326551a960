import { signatures } from '#protocols/table';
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
