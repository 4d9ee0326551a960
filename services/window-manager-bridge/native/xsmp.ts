import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { installedFile } from '#shared/installed-files';

/** What the session manager says, by XSMP's names. */
export interface XsmpListener {
  saveYourself(shutdown: boolean, mayInteract: boolean): void;
  interact(): void;
  shutdownCancelled(): void;
  /** It has said Die, or gone, or was never reached. `problem` is libSM's word on that, if any. */
  ended(problem: string): void;
}

const orders = { interactRequest: 'r', interactDone: 'i', cancelShutdown: 'c', saveYourselfDone: 'd' };
const interactStyleAny = '2';

export interface Xsmp {
  send(message: keyof typeof orders): void;
  /** What was sent before still arrives, even if the daemon ends. */
  close(): void;
}

/** Registers with the session manager that `env` names, as a program that is never restarted. */
export function connectXsmp(env: NodeJS.ProcessEnv, listener: XsmpListener): Xsmp {
  const user = env.USER ?? String(process.getuid?.());
  const child = spawn(installedFile('build/Release/xsmp'), ['12to11', user], { env, cwd: '/' });
  let problem = '';
  child.on('error', ({ message }) => (problem = message));
  child.on('close', () => listener.ended(problem.trim()));
  // Without descriptors to spare, it has no pipes.
  if (child.pid === undefined) return { send() {}, close() {} };
  child.stdin.on('error', () => {});
  child.stderr.on('data', (text) => (problem += String(text)));
  createInterface(child.stdout).on('line', (line) => {
    const [name, shutdown, style] = line.split(' ');
    if (name === 'SaveYourself') listener.saveYourself(shutdown === '1', style === interactStyleAny);
    if (name === 'Interact') listener.interact();
    if (name === 'ShutdownCancelled') listener.shutdownCancelled();
    if (name === 'Die') child.stdin.end();
  });
  return { send: (message) => void child.stdin.write(orders[message]), close: () => void child.stdin.end() };
}
