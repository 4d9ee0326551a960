import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import type { RendererName } from '#shared/config';
import { packageRoot } from '#shared/native/load-addon';
import { resourceOptionsOf, type CommandLine } from '../command-line';

/** What came of starting the daemon. */
export interface Trial {
  /** The interfaces that it offered, or null if it did not start. */
  readonly globals: readonly string[] | null;
  readonly complaints: readonly string[];
}

const [display, registry, callback] = [1, 2, 3];
const [sync, getRegistry] = [0, 1];
const headerBytes = 8;

function displayRequest(opcode: number, newId: number): Buffer {
  return Buffer.from(Uint32Array.of(display, (12 << 16) | opcode, newId).buffer);
}

async function globalsAt(path: string): Promise<string[]> {
  const socket = connect(path);
  socket.write(Buffer.concat([displayRequest(getRegistry, registry), displayRequest(sync, callback)]));
  const names = [];
  let unread = Buffer.alloc(0);
  for await (const bytes of socket) {
    unread = Buffer.concat([unread, bytes as Buffer]);
    while (unread.length >= headerBytes && unread.length >= unread.readUInt16LE(6)) {
      if (unread.readUInt32LE(0) === callback) return names;
      const isGlobal = unread.readUInt32LE(0) === registry && unread.readUInt16LE(4) === 0;
      if (isGlobal) names.push(unread.toString('latin1', 16, 15 + unread.readUInt32LE(12)));
      unread = unread.subarray(unread.readUInt16LE(6));
    }
  }
  throw new Error('it hung up');
}

/** Runs the real thing on a private socket, so that the report can't differ from what programs would get. */
export async function tryRenderer(name: RendererName, commandLine: CommandLine): Promise<Trial> {
  const socket = `12to11-check-${process.pid}`;
  const args = [join(packageRoot(), 'bin', '12to11'), '-printsocket', '-socket', socket];
  const env = { ...process.env, RENDERER: name, DEBUG: '', WAYLAND_DEBUG: '', NOTIFY_SOCKET: '' };
  const daemon = spawn(process.execPath, [...args, ...resourceOptionsOf(commandLine)], { env });
  const log = text(daemon.stderr);
  const serves = await Promise.race([once(daemon.stdout, 'data').then(() => true), log.then(() => false)]);
  const path = join(process.env.XDG_RUNTIME_DIR ?? '', socket);
  const globals = serves ? await globalsAt(path).catch(() => null) : null;
  daemon.kill();
  return { globals, complaints: [...(await log).matchAll(/^12to11: (.*)/gm)].map(([, line]) => line) };
}
