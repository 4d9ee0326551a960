import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '#shared/installed-files';
import { executable, Program, useDesktop } from '#test/harness/index';

const desktop = useDesktop({ daemon: { args: ['-socket', 'work'] } });
const folder = join(packageRoot(), 'dist/completions');

/** Each prints what its shell offers at the end of `line`, one to a line. */
const shells: Record<string, (line: string) => string[]> = {
  bash: (line) => [
    'bash',
    '-c',
    `source "$1"; read -ra COMP_WORDS <<<"$2"; [[ $2 != *' ' ]] || COMP_WORDS+=('')
     COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _12to11; printf '%s\\n' "\${COMPREPLY[@]}"`,
    '-',
    join(folder, 'bash/12to11'),
    line,
  ],
  fish: (line) => [
    'fish',
    '--no-config',
    '-c',
    'source $argv[1]; complete -C $argv[2]',
    join(folder, 'fish/12to11.fish'),
    line,
  ],
  zsh: (line) => ['zsh', '-f', join(__dirname, 'complete.zsh'), join(folder, 'zsh'), line],
};

describe.each(Object.keys(shells))('%s', (shell) => {
  async function offers(line: string) {
    const home = desktop.daemon.runtimeDirectory;
    writeFileSync(join(home, 'some-program'), '', { mode: 0o755 });
    const env = { HOME: home, XDG_RUNTIME_DIR: home, PATH: `${home}:${process.env.PATH}`, TERM: 'dumb' };
    const output = await new Program(shells[shell](line), { env, input: '' }).output();
    // zsh also lists the lone dash that was typed.
    return [...new Set(String(output).match(/^\S{2,}/gm))].sort();
  }

  test('offers every option that -help lists', async () => {
    const help = String(await new Program([executable, '-help']).output());
    expect(await offers('12to11 -')).toEqual(help.match(/(?<=^ {2})-\S+/gm).sort());
  });

  test("offers a running daemon's socket after -socket", async () => {
    expect(await offers('12to11 -socket ')).toEqual(['work']);
  });

  test('offers a command after an option and its value', async () => {
    expect(await offers('12to11 -socket work some-pro')).toEqual(['some-program']);
  });

  test("leaves a command's options to that command", async () => {
    expect(await offers('12to11 some-program -pers')).not.toContain('-persist');
  });
});
