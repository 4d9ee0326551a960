import { closeSync, readSync, writeSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { messageOf } from '#shared/log';
import type { DescriptorLedger } from '#shared/actor/descriptor-ledger';
import { Readiness, system, type Watcher } from '#shared/native/system';
import { receiverPatienceMs, senderPatienceMs, TransferFailed, type Sink } from './sink';
import { within } from './waiting';

const pipeBytes = 64 * 1024;

/** Owns a descriptor, and waits for it without blocking the thread. */
class Descriptor {
  open = true;
  private watcher: Watcher | null = null;
  private onReady = (): void => {};

  constructor(
    private readonly fd: number,
    private readonly direction: Readiness,
    private readonly patienceMs: number,
  ) {
    try {
      this.watcher = new system.Watcher(fd, () => this.onReady());
    } catch {
      // A regular file can't be watched, and is always ready.
    }
  }

  /** Makes a read or write once the descriptor is ready for it. */
  async whenReady(call: (fd: number) => number): Promise<number> {
    for (;;) {
      await this.ready();
      try {
        return call(this.fd);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw new TransferFailed(messageOf(error));
      }
    }
  }

  close(): void {
    if (!this.open) return;
    this.open = false;
    this.watcher?.close();
    closeSync(this.fd);
  }

  private async ready(): Promise<void> {
    if (!this.watcher) return nextTurn();
    this.watcher.watch(this.direction);
    const ready = await within(
      this.patienceMs,
      new Promise((resolve) => (this.onReady = () => resolve(true))),
    );
    this.watcher.watch(Readiness.none);
    if (!ready) throw new TransferFailed('a Wayland program has stalled');
  }
}

/** Gives `handOver` the writing end of a pipe, and pours what comes out of it into `sink`. */
export async function pourFromPipe(
  ledger: DescriptorLedger,
  handOver: (fd: number) => void,
  sink: Sink,
): Promise<void> {
  const { readFd, writeFd } = system.createPipe();
  ledger.assign(readFd);
  const pipe = new Descriptor(readFd, Readiness.readable, senderPatienceMs);
  const buffer = Buffer.allocUnsafeSlow(pipeBytes);
  try {
    handOver(writeFd);
    for (let count; (count = await pipe.whenReady((fd) => readSync(fd, buffer))) > 0;)
      await sink.write(buffer.subarray(0, count));
  } finally {
    pipe.close();
  }
  await sink.end();
}

/**
 * Writes to a client's descriptor. Once the reader has left or stalled it discards the rest, because
 * X has no way to call a transfer off, and some owners serve nobody else until theirs is over.
 */
export class PipeSink implements Sink {
  private readonly pipe: Descriptor;

  constructor(fd: number) {
    this.pipe = new Descriptor(fd, Readiness.writable, receiverPatienceMs);
  }

  async write(bytes: Uint8Array): Promise<void> {
    try {
      for (let at = 0; at < bytes.length && this.pipe.open;)
        at += await this.pipe.whenReady((fd) => writeSync(fd, bytes, at));
    } catch {
      this.pipe.close();
    }
  }

  async end(): Promise<void> {
    this.pipe.close();
  }
}
