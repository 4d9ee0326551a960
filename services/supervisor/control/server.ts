import { closeSync } from 'node:fs';
import { Socket } from 'node:net';
import { messageOf } from '#shared/log';
import { Readiness, system } from '#shared/native/system';
import { sessionVariables } from '../life-cycle/display';
import type { ControlReply, ControlRequest, DaemonDescription } from './protocol';

const mostRequestCharacters = 1 << 22;
const requestMilliseconds = 10_000;
const acceptRetryMilliseconds = 250;

type Handler = (request: ControlRequest) => Promise<DaemonDescription>;

const isText = (value: unknown): boolean => typeof value === 'string' && !value.includes('\0');

function parseRequest(line: string): ControlRequest {
  const request = (JSON.parse(line) ?? {}) as Record<string, unknown>;
  const { type, args } = request;
  const session = (request.session ?? {}) as Record<string, unknown>;
  const isSession = Object.entries(session).every(
    ([name, value]) => sessionVariables.some((known) => known === name) && isText(value),
  );
  const isValid =
    type === 'attach'
      ? isSession && Boolean(request.session)
      : type === 'reconfigure'
        ? Array.isArray(args) && args.every(isText)
        : type === 'detach' || type === 'describe';
  if (!isValid) throw new Error('the daemon does not know this request; it may be of another version');
  return request as ControlRequest;
}

/** Answers one `-attach`, `-detach` or `-list`. */
export function answerControl(fd: number, handle: Handler): void {
  const socket = new Socket({ fd, allowHalfOpen: true }).setEncoding('utf8');
  const answer = async (line: string): Promise<ControlReply> => ({
    daemon: await handle(parseRequest(line)),
  });
  let text = '';
  socket.setTimeout(requestMilliseconds, () => socket.destroy());
  socket.on('error', () => {});
  socket.on('end', () => text.includes('\n') || socket.destroy());
  socket.on('data', (part: string) => {
    text += part;
    if (text.length > mostRequestCharacters) socket.destroy();
    if (!part.includes('\n')) return;
    socket.pause().setTimeout(0);
    void answer(text.split('\n', 1)[0])
      .catch((error: unknown) => ({ error: messageOf(error) }))
      .then((reply) => socket.end(`${JSON.stringify(reply)}\n`, () => socket.destroy()));
  });
}

/** Takes the connections of this user, and of root. */
export function acceptOwn(listener: number, answer: (fd: number) => void): void {
  const watcher = new system.Watcher(listener, () => {
    const fd = system.accept(listener);
    if (fd < 0) {
      // Without a descriptor to accept it with, the caller would wake us without end.
      watcher.watch(Readiness.none);
      setTimeout(() => watcher.watch(Readiness.readable), acceptRetryMilliseconds);
    } else if ([0, process.geteuid?.()].includes(system.peerUser(fd))) answer(fd);
    else closeSync(fd);
  });
  watcher.watch(Readiness.readable);
}
