import { setTimeout as sleep } from 'node:timers/promises';

const patienceMilliseconds = 1000;

/** A server is `busy` while another client has grabbed it, or while it is stopped. */
export async function probeX(display: string): Promise<'answers' | 'busy' | 'gone'> {
  const { dial } = await import('#shared/x/dial');
  const answer = dial(display).then(
    ({ socket }) => {
      socket.destroy();
      return 'answers' as const;
    },
    () => 'gone' as const,
  );
  return Promise.race([answer, sleep(patienceMilliseconds, 'busy' as const)]);
}
