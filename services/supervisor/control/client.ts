import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { UserError } from '../terminal';
import type { ControlReply, ControlRequest, DaemonDescription } from './protocol';

/** Resolves with how the daemon is afterwards, or with null if none listens there. */
export async function askDaemon(
  path: string,
  request: ControlRequest,
  patienceMilliseconds: number,
): Promise<DaemonDescription | null> {
  const socket = connect(path);
  socket.setTimeout(patienceMilliseconds, () => socket.destroy(new Error('it does not answer')));
  socket.write(`${JSON.stringify(request)}\n`);
  const answer = await text(socket).catch(({ code, message }: NodeJS.ErrnoException) => {
    if (code === 'ENOENT' || code === 'ECONNREFUSED') return null;
    throw new UserError(`cannot reach the daemon at ${path}: ${message}`);
  });
  if (answer === null) return null;
  if (!answer.endsWith('\n')) throw new UserError('the daemon hung up without an answer');
  const reply = JSON.parse(answer) as ControlReply;
  if ('error' in reply) throw new UserError(reply.error);
  return reply.daemon;
}
