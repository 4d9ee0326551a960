// The programs that the user has chosen to start through 12to11.
import { existsSync, watch, type FSWatcher } from 'node:fs';
import { basename } from 'node:path';
import leven from 'leven';
import { debounceTime, fromEvent } from 'rxjs';
import { needsLastingSocket } from '#shared/android';
import { shellLineOf, wordsOfExecLine } from '#shared/freedesktop/exec-line';
import { Log, messageOf, printable } from '#shared/log';
import { print, UserError } from '../terminal';
import type { CommandLine } from '../settings/command-line';
import {
  applications,
  entriesNamed,
  listEntries,
  namesOf,
  readState,
  reconcile,
  statePath,
  type Entry,
} from './overrides';

const quietMilliseconds = 200;

function nearest(name: string, known: readonly string[]): string {
  const wanted = basename(name).toLowerCase();
  const distance = (one: string): number => (one.includes(wanted) ? 1.5 : leven(one, wanted));
  const ranked = [...new Set(known)].map((one) => ({ one, far: distance(one.toLowerCase()) }));
  return ranked
    .sort((a, b) => a.far - b.far)
    .slice(0, 3)
    .map(({ one }) => one)
    .join(', ');
}

function check(name: string, entries: readonly Entry[]): void {
  const found = entriesNamed(name, entries);
  if (found.some(({ keys }) => keys.has('Exec') || keys.has('DBusActivatable'))) return;
  if (found.length > 0)
    throw new UserError(
      `${found[0].isOwn ? found[0].path : found[0].source} has no Exec in a [Desktop Entry], or is not UTF-8`,
    );
  const known = entries.flatMap((entry) => namesOf(entry)[0].filter((one) => !one.endsWith('.desktop')));
  const advice = known.length > 0 ? `The nearest are: ${nearest(name, known)}. ` : '';
  throw new UserError(
    `no desktop entry is named or runs "${name}". ${advice}A command without one runs as: 12to11 COMMAND`,
  );
}

function describe(name: string, entries: readonly Entry[]): string {
  const files = entriesNamed(name, entries).map(({ id }) => `${id}.desktop`);
  return printable(`${name}: ${files.join(', ') || 'not installed now'}`);
}

/** Returns the command as its package now has it. The files to open stay, since they follow the first `%` code. */
function update(command: readonly string[] = []): readonly string[] {
  const start = (line: string): string[] =>
    wordsOfExecLine(line.replace(/(^|\s)\S*%[a-zA-Z].*/, '').replaceAll('%%', '%'));
  const changes = existsSync(statePath) ? reconcile(readState()).map((lines) => lines.map(start)) : [];
  changes.sort(([a], [b]) => b.length - a.length);
  const [old, present] = changes.find(([words]) => words.every((word, at) => word === command[at])) ?? [
    [],
    [],
  ];
  return [...present, ...command.slice(old.length)];
}

function add(names: readonly string[]): void {
  const state = readState();
  const entries = listEntries(state);
  for (const name of names) check(name, entries);
  state.programs = [...new Set([...state.programs, ...names.map((name) => basename(name))])];
  if (state.programs.length === 0) return print('Nothing has been added. Try: 12to11 -add foot');
  if (names.length === 0) return print(state.programs.map((name) => describe(name, entries)).join('\n'));
  reconcile(state);
  for (const name of names) print(`Added ${describe(name, entries)}`);
  if (names.some((name) => needsLastingSocket([name])))
    print('It needs the service too, which 12to11 -install-service sets up.');
}

function remove(names: readonly string[]): void {
  if (names.length === 0) throw new UserError('-remove needs a program; 12to11 -add lists them', 2);
  const state = readState();
  const entries = listEntries(state);
  const removed = names.flatMap((name) => {
    const meant = entriesNamed(name, entries);
    const found = state.programs.filter(
      (added) => added === name || entriesNamed(added, entries).some((entry) => meant.includes(entry)),
    );
    if (found.length > 0) return found;
    throw new UserError(
      `"${name}" has not been added. The nearest that have: ${nearest(name, state.programs) || 'none'}`,
    );
  });
  reconcile({ ...state, programs: state.programs.filter((added) => !removed.includes(added)) });
  for (const name of new Set(removed)) print(`Removed ${describe(name, entries)}`);
}

/** `-add`, `-remove` and `-update-added` */
export function choose({ flags, command }: CommandLine): void {
  try {
    if (flags.has('add')) add(command);
    else if (flags.has('remove')) remove(command);
    else print(shellLineOf(update(command)));
  } catch (error) {
    if (error instanceof UserError) throw error;
    throw new UserError(`cannot change the programs in ${statePath}: ${messageOf(error)}`);
  }
}

/** For those who have other work, which a failure here must not stop. */
export function updateAdded(): void {
  try {
    update();
  } catch (error) {
    new Log('supervisor').warn(`cannot update the programs in ${statePath}: ${messageOf(error)}`);
  }
}

let watcher: FSWatcher | undefined;

/** For the rest of the daemon's life, puts our command back in entries that their program writes anew. */
export function keepAdded(): void {
  try {
    if (watcher || !existsSync(applications)) return;
    watcher = watch(applications, { persistent: false }).on('error', () => (watcher = undefined));
    fromEvent(watcher, 'change').pipe(debounceTime(quietMilliseconds)).subscribe(updateAdded);
  } catch (error) {
    new Log('supervisor').warn(`cannot watch ${applications}: ${messageOf(error)}`);
  }
  process.on('exit', updateAdded);
}

/** For `-check`. */
export function addedPrograms(): string {
  try {
    return readState().programs.join(', ') || 'nothing: 12to11 -add PROGRAM adds one';
  } catch (error) {
    return `unknown: ${statePath}: ${messageOf(error)}`;
  }
}
