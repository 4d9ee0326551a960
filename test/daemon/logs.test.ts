import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { executable, Program, temporaryDirectory, until, useDesktop, wire } from '#test/harness/index';
import { runDaemon } from './support';

const desktop = useDesktop({ windowManager: 'none' });

test('a protocol error names the client, the object and the reason, on one harmless line', async () => {
  const client = await desktop.connect();
  const { name } = client.globals[0];
  const { message, string, uint } = wire;
  const [interfaceName, id] = [string('x\n12to11: forged\x1b[2J\u202e'), client.create('wl_shm', 1).id];
  client.write(message(client.registry.id, 0, uint(name), interfaceName, uint(1), uint(id)));
  await client.protocolError();
  await until(() => desktop.daemon.stderr.endsWith('\n'));
  const [line, ...rest] = desktop.daemon.stderr.split('\n');
  expect(line).toMatch(
    new RegExp(`^12to11: protocol error from \\S+ \\(pid ${process.pid}\\): wl_registry@2, `),
  );
  expect(line).toContain('x\\x0a12to11: forged\\x1b[2J\\x202e');
  expect(rest).toEqual(['']);
});

test('it is quiet until SIGUSR2, which lists clients, surfaces, rings and descriptors', async () => {
  const client = await desktop.connect();
  await desktop.openToplevel(client);
  client.global('wl_compositor').create_surface();
  await client.roundtrip();
  expect(desktop.daemon.stderr).toBe('');
  expect(await desktop.daemon.census()).toMatchObject({
    'protocol-gateway.clients': 1,
    'surface.queuedWords': expect.any(Number),
    'process.descriptors': expect.any(Number),
  });
  expect(desktop.daemon.program.stderr).toMatch(
    new RegExp(`census client \\S+ \\(pid ${process.pid}\\): objects \\d+, surfaces 2, `),
  );
});

test('lines for the journal start with their priority', async () => {
  const directory = temporaryDirectory();
  const script =
    'exec 2> log; export JOURNAL_STREAM=$(stat -c %d:%i log); exec "$0" -xrm "*ximStyles: x" "$@"';
  const env = { DISPLAY: desktop.display, XDG_RUNTIME_DIR: directory, DEBUG: '12to11:surface' };
  const logOf = async (command: string) => {
    await new Program(['sh', '-c', script, executable, command], { env, cwd: directory }).finished();
    return readFileSync(join(directory, 'log'), 'utf8');
  };
  expect(await logOf('wayland-info')).toMatch(/^<4>the resource ximStyles .*\n(<7>12to11:surface .*\n)+$/);
  expect(await logOf('./absent')).toMatch(/^<3>cannot run .\/absent: .*\n/m);
});

test("a JOURNAL_STREAM that is inherited from the desktop's own service changes nothing", async () => {
  const daemon = runDaemon(desktop.display, ['-frobnicate'], { JOURNAL_STREAM: '8:12345' });
  await daemon.finished();
  expect(daemon.stderr).toMatch(/^12to11: unknown option/);
});
