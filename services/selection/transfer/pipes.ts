import { closeSync, readSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { messageOf } from '#shared/log';
import type { DescriptorLedger } from '#shared/actor/descriptor-ledger';
import { Readiness, system, type Watcher } from '#shared/native/system';
import { TransferFailed, type Sink } from './sink';
import type { Transfer } from './transfers';

const pipeBytes = 64 * 1024;

/** Owns a descriptor, and waits for it without blocking the thread. Closing it ends a wait. */
export class Descriptor {
  open = true;
  private watcher: Watcher | null = null;
  private onReady = (): void => {};

  constructor(readonly fd: number) {
    try {
      this.watcher = new system.Watcher(fd, () => {
        this.watcher?.watch(Readiness.none);
        this.onReady();
      });
    } catch {
      // A regular file can't be watched, and is always ready.
    }
  }

  /** Makes a read or write once the descriptor is ready for it. */
  async whenReady(direction: Readiness, call: (fd: number) => number): Promise<number> {
    for (;;) {
      if (this.open)
        await (this.watcher ? new Promise<void>((resolve) => this.once(direction, resolve)) : nextTurn());
      if (!this.open) throw new TransferFailed('it was given up');
      try {
        return call(this.fd);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw new TransferFailed(messageOf(error));
      }
    }
  }

  /** Replaces any other wait. */
  once(direction: Readiness, listener: () => void): void {
    this.onReady = listener;
    this.watcher?.watch(direction);
  }

  close(): void {
    if (!this.open) return;
    this.open = false;
    this.watcher?.close();
    closeSync(this.fd);
    this.onReady();
  }
}

/** Gives `handOver` the writing end of a pipe, and pours what comes out of it into `sink`. */
export async function pourFromPipe(
  ledger: DescriptorLedger,
  handOver: (fd: number) => void,
  sink: Sink,
  transfer: Transfer,
): Promise<void> {
  const { readFd, writeFd } = system.createPipe();
  ledger.assign(readFd);
  const pipe = new Descriptor(readFd);
  transfer.signal.addEventListener('abort', () => pipe.close());
  const buffer = Buffer.allocUnsafeSlow(pipeBytes);
  try {
    handOver(writeFd);
    for (let count; (count = await pipe.whenReady(Readiness.readable, (fd) => readSync(fd, buffer))) > 0;) {
      transfer.noteProgress();
      await sink.write(buffer.subarray(0, count));
    }
  } finally {
    pipe.close();
  }
  await sink.end();
}
