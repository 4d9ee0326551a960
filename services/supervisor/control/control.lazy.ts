import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { printable } from '#shared/log';
import type { CommandLine } from '../settings/command-line';
import { runtimeDirectoryOf } from '../settings/configuration';
import { presentSession } from '../life-cycle/display';
import { print, reportUserError, UserError } from '../terminal';
import { askDaemon } from './client';
import { controlName, controlPathOf, type ControlRequest, type DaemonDescription } from './protocol';

const describeMilliseconds = 5000;
/** Longer than an attach that fails and goes back. */
const changeMilliseconds = 180_000;

/** `-attach`, `-detach` and `-list`, which only talk to daemons that are running. */
export async function control({ flags, values, command }: CommandLine): Promise<void> {
  const [action] = (['attach', 'detach', 'list'] as const).filter((flag) => flags.has(flag));
  const socketName = values.socket.at(-1);
  const hasOthers =
    flags.size > 1 || [command, values.class, values.name, values.xrm].some((one) => one.length);
  if (action === 'list') {
    if (hasOthers || socketName) throw new UserError('-list takes no other option and no command', 2);
    return list(runtimeDirectoryOf(process.env));
  }
  if (hasOthers || !socketName)
    throw new UserError(`-${action} takes -socket NAME and nothing else; 12to11 -list shows the names`, 2);
  const path = controlPathOf(runtimeDirectoryOf(process.env), socketName);
  const ask = async (request: ControlRequest): Promise<void> => {
    if (!(await askDaemon(path, request, changeMilliseconds)))
      throw new UserError(`no daemon is running on ${socketName}; 12to11 -list shows those that are`);
  };
  await ask(
    action === 'detach' ? { type: 'detach' } : { type: 'attach', session: presentSession(), resources: null },
  );
}

function rowOf({ socketName, pid, display, persists, programs }: DaemonDescription): string[] {
  const counted = [...new Set(programs)].sort().map((name) => {
    const count = programs.filter((other) => other === name).length;
    return count > 1 ? `${name} (${count})` : name;
  });
  const cells = [
    socketName,
    String(pid),
    display ?? 'detached',
    persists ? 'yes' : 'no',
    counted.join(', ') || '-',
  ];
  return cells.map(printable);
}

async function list(directory: string): Promise<void> {
  const daemons = await Promise.all(
    readdirSync(directory)
      .filter((name) => controlName.test(name))
      .map((name) =>
        askDaemon(join(directory, name), { type: 'describe' }, describeMilliseconds).catch(reportUserError),
      ),
  );
  const rows = daemons.flatMap((daemon) => (daemon ? [rowOf(daemon)] : [])).sort();
  const table = [['SOCKET', 'PID', 'DISPLAY', 'PERSISTS', 'PROGRAMS'], ...rows];
  const widths = table[0].map((_, column) => Math.max(...table.map((row) => row[column].length)));
  for (const row of table)
    print(
      row
        .map((cell, column) => cell.padEnd(widths[column]))
        .join('  ')
        .trimEnd(),
    );
}
