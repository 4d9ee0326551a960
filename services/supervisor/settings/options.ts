export interface Option {
  readonly name: string;
  /** What the usage calls its value, if it takes one. */
  readonly value?: string;
  readonly help: string;
}

/** The parser, `-help` and the shells' completions are all made from this. bin/12to11 repeats those with a value. */
export const options = [
  { name: 'printsocket', help: "print the socket's name once clients can connect" },
  { name: 'socket', value: 'NAME', help: 'listen on NAME in XDG_RUNTIME_DIR' },
  { name: 'persist', help: 'keep the programs when the X server goes, until an -attach' },
  { name: 'attach', help: 'move the daemon on -socket NAME to this DISPLAY' },
  { name: 'detach', help: 'take the daemon on -socket NAME off its display' },
  { name: 'list', help: 'list your daemons, with their displays and programs' },
  { name: 'class', value: 'CLASS', help: 'the X resource class (default: 12to11)' },
  { name: 'name', value: 'NAME', help: "the X resource instance name (default: the executable's name)" },
  { name: 'xrm', value: "'LINE'", help: 'add an X resource line; may repeat' },
  { name: 'check', help: 'report what this desktop allows, and what is off and why' },
  { name: 'frames', help: 'with -check: also draw through each path, and read it back' },
  { name: 'install-service', help: 'serve this login and later ones from one daemon' },
  { name: 'start-service', help: "start that service, from a window manager's start-up file" },
  { name: 'remove-service', help: 'stop and remove that service' },
  { name: 'add', help: 'start COMMAND through 12to11 from the menu; alone, list such programs' },
  { name: 'remove', help: 'undo -add for COMMAND' },
  { name: 'update-added', help: 'bring the entries of added programs up to date now' },
  { name: 'test-protocol', help: 'offer test_manager to test programs' },
  { name: 'version', help: 'print the version' },
  { name: 'help', help: 'print the options' },
] as const satisfies readonly Option[];

export type ValueOption = Extract<(typeof options)[number], { value: string }>['name'];
export type Flag = Exclude<(typeof options)[number]['name'], ValueOption>;
