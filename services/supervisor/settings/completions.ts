// The build writes these to dist/completions/. Each offers the options, then a command, and then that command's own words.
import { options as table, type Option } from './options';

const options: readonly Option[] = table;
const quoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;
const withValue = options.filter(({ value }) => value).flatMap(({ name }) => [`-${name}`, `--${name}`]);
/** Each socket that a compositor serves has a lock file beside it. */
const lockSuffix = '.lock';

const bash = `# bash completion for 12to11
_12to11() {
  local at word=\${COMP_WORDS[COMP_CWORD]} lock sockets=
  for ((at = 1; at < COMP_CWORD; at++)); do
    case \${COMP_WORDS[at]} in
      ${withValue.join(' | ')}) ((at++)) ;;
      --) ((at++)); break ;;
      -*) ;;
      *) break ;;
    esac
  done
  if ((at > COMP_CWORD)); then
    [[ \${COMP_WORDS[COMP_CWORD - 1]} == *-socket ]] || return 0
    for lock in "$XDG_RUNTIME_DIR"/*${lockSuffix}; do
      [[ -S \${lock%${lockSuffix}} ]] && lock=\${lock##*/} && sockets+=" \${lock%${lockSuffix}}"
    done
    mapfile -t COMPREPLY < <(compgen -W "$sockets" -- "$word")
  elif ((at == COMP_CWORD)) && [[ $word == -* ]]; then
    local dash=
    [[ $word != --* ]] || dash=-
    mapfile -t COMPREPLY < <(compgen -P "$dash" -W '${options.map(({ name }) => `-${name}`).join(' ')}' -- "\${word#"$dash"}")
  elif declare -F _command_offset >/dev/null; then
    _command_offset "$at"
  elif ((at == COMP_CWORD)); then
    mapfile -t COMPREPLY < <(compgen -c -- "$word")
  else
    compopt -o default
  fi
}
complete -F _12to11 12to11
`;

function zshSpecification({ name, value, help }: Option): string {
  const action = name === 'socket' ? `{compadd -- $XDG_RUNTIME_DIR/*${lockSuffix}(N\\:t\\:r)}` : ' ';
  return quoted(`${name === 'xrm' ? '*' : ''}-${name}[${help}]${value ? `:${name}:${action}` : ''}`);
}

const zsh = `#compdef 12to11
_arguments -S \\
${options.map((option) => `  ${zshSpecification(option)} \\`).join('\n')}
  '(-)1:command:_command_names -e' \\
  '*::argument:_normal'
`;

function fishLine({ name, value, help }: Option): string {
  const values =
    name === 'socket'
      ? ` -a '(path basename $XDG_RUNTIME_DIR/*${lockSuffix} | path change-extension "")'`
      : '';
  return `complete -c 12to11 -n 'not __12to11_command >/dev/null' -o ${name}${value ? ' -x' : ''}${values} -d ${quoted(help)}`;
}

const fish = `# Prints the command and its arguments so far, and fails if there is none yet.
function __12to11_command
    set -l words (commandline -opc)[2..]
    while string match -q -- '-*' $words[1]
        contains -- $words[1] ${withValue.join(' ')}; and set -e words[1]
        set -e words[1]
    end
    set -q words[1]; and string escape -- $words
end
${options.map(fishLine).join('\n')}
complete -c 12to11 -f -a '(complete -C (string join " " -- (__12to11_command) (commandline -ct)))'
`;

/** By the name that each shell looks for. */
export const completions = { 'bash/12to11': bash, 'zsh/_12to11': zsh, 'fish/12to11.fish': fish };
