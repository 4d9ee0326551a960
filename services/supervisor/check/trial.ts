import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { packageRoot } from '#shared/native/load-addon';
import { resourceOptionsOf, type CommandLine } from '../settings/command-line';
import { system } from '#shared/native/system';
import { ProbeClient } from './probe/client';

/** What came of starting the daemon. */
export interface Trial {
  /** The interfaces that it offered, or null if it did not start. */
  readonly globals: readonly string[] | null;
  readonly complaints: readonly string[];
  /** As its renderer described itself. */
  readonly drawsWith: string | null;
}

async function globalsAt(path: string): Promise<string[]> {
  const client = await ProbeClient.greet(system.connect(path));
  // That starts the converter, on which some globals depend.
  client.bindAll('zwp_linux_dmabuf_v1');
  await client.roundTrip();
  client.close();
  return client.globals.map(({ interfaceName }) => interfaceName);
}

/**
 * Runs the real thing on a private socket, so that the report can't differ from what programs would get.
 * `examine` gets the socket's path while the daemon serves.
 */
export async function tryDaemon(
  commandLine: CommandLine,
  variables: NodeJS.ProcessEnv,
  examine?: (path: string) => Promise<void>,
): Promise<Trial> {
  const socket = `12to11-check-${process.pid}`;
  const args = [join(packageRoot(), 'bin', '12to11'), '-printsocket', '-test-protocol', '-socket', socket];
  const env = {
    ...process.env,
    ...variables,
    DEBUG: '12to11:renderer',
    WAYLAND_DEBUG: '',
    NOTIFY_SOCKET: '',
  };
  const daemon = spawn(process.execPath, [...args, ...resourceOptionsOf(commandLine)], { env });
  const log = text(daemon.stderr);
  const serves = await Promise.race([once(daemon.stdout, 'data').then(() => true), log.then(() => false)]);
  const path = join(process.env.XDG_RUNTIME_DIR ?? '', socket);
  const globals = serves ? await globalsAt(path).catch(() => null) : null;
  try {
    if (globals) await examine?.(path);
  } finally {
    daemon.kill();
  }
  const lines = await log;
  return {
    globals,
    complaints: [...lines.matchAll(/^12to11: (.*)/gm)].map(([, line]) => line),
    drawsWith: [...lines.matchAll(/ draws with (.*)/g)].at(-1)?.[1] ?? null,
  };
}
