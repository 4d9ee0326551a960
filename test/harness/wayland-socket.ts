import { closeSync } from 'node:fs';
import { constants } from 'node:os';
import { Readiness, system } from '#shared/native/system';

/** What libwayland puts in one `sendmsg`. */
const mostFdsAtOnce = 28;

/** A client's end of the connection: bytes and descriptors, in order, without blocking. */
export class WaylandSocket {
  /** Received, and not yet claimed by an event. */
  readonly fds: number[] = [];
  open = true;
  private readonly socket: number;
  private readonly watcher;
  private readonly scratch = Buffer.alloc(65536);
  private readonly outgoing: { parts: Buffer[]; fds: number[] }[] = [];
  private paused = false;
  private flushIsComing = false;

  constructor(
    path: string | number,
    private readonly onBytes: (bytes: Buffer) => void,
  ) {
    this.socket = typeof path === 'number' ? path : system.connect(path);
    this.watcher = new system.Watcher(this.socket, () => {
      if (!this.paused) this.read();
      this.flush();
    });
    this.flush();
  }

  get drained() {
    return this.outgoing.length === 0;
  }

  /** What is written in one go leaves in one go. The caller keeps its descriptors. */
  write(bytes: Buffer, fds: number[] = []) {
    if (!this.open) return;
    const last = this.outgoing.at(-1);
    if (!last || last.fds.length + fds.length > mostFdsAtOnce) this.outgoing.push({ parts: [], fds: [] });
    this.outgoing.at(-1).parts.push(bytes);
    this.outgoing.at(-1).fds.push(...fds.map((fd) => system.duplicate(fd)));
    if (!this.flushIsComing) queueMicrotask(() => this.flush());
    this.flushIsComing = true;
  }

  flush() {
    this.flushIsComing = false;
    if (!this.open) return;
    while (!this.drained) {
      const batch = this.outgoing[0];
      const bytes = batch.parts.length === 1 ? batch.parts[0] : Buffer.concat(batch.parts);
      const sent = system.send(this.socket, bytes, 0, bytes.length, batch.fds);
      if (sent === -constants.errno.EAGAIN) break;
      batch.fds.splice(0).forEach((fd) => closeSync(fd));
      batch.parts = [bytes.subarray(sent)];
      if (sent < 0 || sent === bytes.length) this.outgoing.shift();
    }
    this.watcher.watch((this.paused ? 0 : Readiness.readable) | (this.drained ? 0 : Readiness.writable));
  }

  setPaused(paused: boolean) {
    this.paused = paused;
    this.flush();
  }

  close() {
    if (!this.open) return;
    this.flush();
    this.open = false;
    this.watcher.close();
    const unsent = this.outgoing.splice(0).flatMap(({ fds }) => fds);
    for (const fd of [this.socket, ...unsent, ...this.fds.splice(0)]) closeSync(fd);
  }

  private read() {
    while (this.open && !this.paused) {
      const count = system.receive(this.socket, this.scratch, 0, this.scratch.length, this.fds);
      if (count === -constants.errno.EAGAIN) return;
      if (count <= 0) return this.close();
      this.onBytes(this.scratch.subarray(0, count));
    }
  }
}
