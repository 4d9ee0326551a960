import { closeSync } from 'node:fs';
import { join } from 'node:path';
import { system } from '#shared/native/system';
import { onCleanUp, temporaryDirectory, WaylandClient, type Desktop } from '#test/harness/index';

export const isPrivileged = ({ interface: name }) =>
  /data_control|drm_lease|security_context|layer_shell|foreign_toplevel|workspace|screencopy|_capture_|virtual_|idle_notifier/.test(
    name,
  );

export function makeContext(client: WaylandClient) {
  const path = join(temporaryDirectory(), 'socket');
  const listening = system.listen(path, 0o700);
  const { readFd, writeFd } = system.createPipe();
  const open = new Set([listening, readFd, writeFd]);
  const closeAll = () => open.forEach((fd) => open.delete(fd) && closeSync(fd));
  onCleanUp(closeAll);
  const context = client.global('wp_security_context_manager_v1').create_listener(listening, readFd);
  return { path, context, closeAll };
}

/** Runs a program in a PID namespace of its own. */
export const bwrap = [
  'bwrap',
  '--unshare-pid',
  '--die-with-parent',
  '--dev-bind',
  '/',
  '/',
  '--proc',
  '/proc',
];

/** The same desktop, but its scripted clients come through a security context, and its programs run in bwrap. */
export function confinedOn(desktop: Desktop): Desktop {
  return Object.assign(Object.create(desktop), {
    async connect() {
      const engine = await desktop.connect();
      const { path, context } = makeContext(engine);
      context.commit();
      await engine.roundtrip();
      return WaylandClient.connect(path);
    },
    runWayland: (command, options) => desktop.runWayland([...bwrap, ...command], options),
  });
}

/** A scripted client whose connection was made in a PID namespace of its own, as a container's is. */
export async function connectFromContainer(desktop: Desktop) {
  const path = join(temporaryDirectory(), 'socket');
  const listening = system.listen(path, 0o700);
  const handOver = `import signal, socket, sys
ours, theirs = socket.socket(socket.AF_UNIX), socket.socket(socket.AF_UNIX)
ours.connect(sys.argv[1]), theirs.connect(sys.argv[2]), ours.setblocking(False)
socket.send_fds(theirs, [b'.'], [ours.fileno()]), ours.close(), print('sent', flush=True), signal.pause()`;
  await desktop
    .runWayland([...bwrap, 'python3', '-c', handOver, desktop.daemon.socketPath, path])
    .printed(/sent/);
  const [line, fds] = [system.accept(listening), []];
  system.receive(line, Buffer.alloc(1), 0, 1, fds);
  for (const fd of [line, listening]) closeSync(fd);
  return WaylandClient.connect(fds[0]);
}
