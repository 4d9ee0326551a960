import { options, type Flag, type Option, type ValueOption } from './options';
import { UserError } from '../terminal';

const usageOf = ({ name, value = '', help }: Option): string => `  ${`-${name} ${value}`.padEnd(17)}${help}`;

export const usage = `Usage: 12to11 [OPTIONS] [--] [COMMAND [ARG...]]

Runs Wayland programs as windows on the X display. With COMMAND, it runs that
on a private socket and ends with it. Without, it serves the next free wayland-N,
from wayland-1 on, for the programs whose WAYLAND_DISPLAY names that.

${options.map(usageOf).join('\n')}

Each option also works with two dashes. "man 12to11" lists the resources.`;

export interface CommandLine {
  readonly flags: ReadonlySet<Flag>;
  readonly values: Readonly<Record<ValueOption, readonly string[]>>;
  readonly command: readonly string[];
}

const flagNames = options.flatMap((option) => ('value' in option ? [] : [option.name]));

const usageStatus = 2;

/** X's style, long names after one dash, is one that `util.parseArgs` can't read. */
export function parseCommandLine(args: readonly string[]): CommandLine {
  const flags = new Set<Flag>();
  const values: Record<ValueOption, string[]> = { socket: [], class: [], name: [], xrm: [] };
  const rest = [...args];
  while (rest[0]?.startsWith('-')) {
    const [option] = rest.splice(0, 1);
    if (option === '--') break;
    const [, name, attached] = /^--?([^=]*)(?:=(.*))?$/s.exec(option) as (string | undefined)[];
    const flag = flagNames.find((known) => known === name);
    if (flag && attached === undefined) {
      flags.add(flag);
    } else if (name !== undefined && Object.hasOwn(values, name)) {
      const value = attached ?? rest.shift();
      if (!value) throw new UserError(`${option} needs a value; see 12to11 -help`, usageStatus);
      values[name as ValueOption].push(value);
    } else {
      throw new UserError(`unknown option ${option}; see 12to11 -help`, usageStatus);
    }
  }
  if (flags.has('frames') && !flags.has('check'))
    throw new UserError('-frames goes with -check', usageStatus);
  return { flags, values, command: rest };
}

/** The options that make another run see the same resources. */
export function resourceOptionsOf({ values }: CommandLine): string[] {
  return (['class', 'name', 'xrm'] as const).flatMap((name) =>
    values[name].flatMap((value) => [`-${name}`, value]),
  );
}
