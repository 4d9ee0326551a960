import type { ChildProcess } from 'node:child_process';
import { constants } from 'node:os';

/** Runs the user's command on our socket, and reports its end with the status that a shell would give. */
export async function runChild(
  [file, ...args]: readonly string[],
  socketName: string,
  onEnd: (status: number, complaint?: string) => void,
): Promise<ChildProcess> {
  const { spawn } = await import('node:child_process');
  const env: NodeJS.ProcessEnv = { ...process.env, WAYLAND_DISPLAY: socketName };
  // libwayland would prefer this descriptor, which belongs to some other compositor.
  delete env.WAYLAND_SOCKET;
  return spawn(file, args, { env, stdio: 'inherit' })
    .on('exit', (status, signal) => onEnd(signal ? 128 + constants.signals[signal] : (status ?? 1)))
    .on('error', ({ code, message }: NodeJS.ErrnoException) => {
      if (code === 'ENOENT') onEnd(127, `cannot run ${file}: command not found`);
      else onEnd(126, `cannot run ${file}: ${code === 'EACCES' ? 'permission denied' : message}`);
    });
}
