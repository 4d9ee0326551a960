import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Protocol } from '../signature';
import { emitBindings } from './bindings';
import { emitDispatcher } from './dispatcher';
import { readProtocols } from './parse';

function emitTable(protocols: readonly Protocol[]): string[] {
  const interfaces = protocols.flatMap((protocol) => protocol.interfaces);
  return [
    "import type { InterfaceSignature } from '../signature';",
    '',
    `export const signatures = JSON.parse(${JSON.stringify(JSON.stringify(interfaces))}) as readonly InterfaceSignature[];`,
  ];
}

/** Turns `signatures/` into `generated/`, both in `directory`. */
export function generate(directory: string): void {
  const protocols = readProtocols(join(directory, 'signatures'));
  const files = new Map<string, string[]>([['table.ts', emitTable(protocols)]]);
  for (const protocol of protocols) files.set(`${protocol.name}.ts`, emitBindings(protocol, protocols));
  for (const { owner } of protocols.flatMap(({ interfaces }) => interfaces)) {
    const name = `dispatch-${owner}.ts`;
    if (owner !== 'protocol-gateway' && !files.has(name)) files.set(name, emitDispatcher(owner, protocols));
  }

  const output = join(directory, 'generated');
  mkdirSync(output, { recursive: true });
  for (const stale of readdirSync(output)) if (!files.has(stale)) rmSync(join(output, stale));
  for (const [name, lines] of files) {
    const path = join(output, name);
    const text = ['// Generated from protocols/signatures. Do not edit.', ...lines, ''].join('\n');
    if (!existsSync(path) || readFileSync(path, 'utf8') !== text) writeFileSync(path, text);
  }
}
