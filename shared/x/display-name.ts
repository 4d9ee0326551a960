export interface DisplayName {
  /** Null for a server on this machine's Unix socket. */
  readonly host: string | null;
  readonly number: number;
  readonly screen: number;
}

/** Reads `[PROTOCOL/][HOST]:NUMBER[.SCREEN]`. */
export function parseDisplayName(name: string): DisplayName {
  const match = /^(?:(unix|local|tcp|inet6?)\/)?([^/]*):(\d+)(?:\.(\d+))?$/.exec(name);
  if (!match) throw new Error('a display name looks like :0 or host:0.1');
  const [, protocol = '', host, number, screen = '0'] = match;
  const local = protocol ? ['unix', 'local'].includes(protocol) : ['', 'unix'].includes(host);
  return {
    host: local ? null : host.replace(/^\[(.*)\]$/, '$1') || 'localhost',
    number: Number(number),
    screen: Number(screen),
  };
}
