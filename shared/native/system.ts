import { loadAddon } from './load-addon';

export enum Readiness {
  none = 0,
  readable = 1,
  writable = 2,
}

/** Level-triggered. One descriptor can have one watcher per thread. Close it before the descriptor. */
export interface Watcher {
  /** Replaces the `Readiness` bits to wait for. An error on the descriptor reports them all. */
  watch(readiness: number): void;
  close(): void;
}

/** What Node can't do by itself. Every descriptor made here is close-on-exec. Failures throw, unless noted. */
interface System {
  /** Makes `fd` non-blocking. Throws for descriptors that can't be polled, such as regular files. */
  Watcher: new (fd: number, onReady: (readiness: number) => void) => Watcher;

  createEventFd(): number;
  signalEventFd(fd: number): void;
  clearEventFd(fd: number): void;
  /** The one that the calling thread is on, from 0. */
  currentCore(): number;
  /** Keeps running for as long as the first word is another core's number, or until the time is up. */
  spinForOtherCore(words: Int32Array, microseconds: number): void;
  duplicate(fd: number): number;
  /** One more than the highest descriptor that the process may open. */
  descriptorLimit(): number;
  createPipe(): { readFd: number; writeFd: number };
  createMemoryFile(name: string): number;
  /** Forbids any further change to the file. */
  sealMemoryFile(fd: number): void;
  /** Whether the descriptor can be mapped, and shared. */
  canMap(fd: number, forWriting?: boolean): boolean;
  /** Like `fstatSync(fd).size`, without the garbage. */
  fileSize(fd: number): number;
  /** Takes an exclusive `flock` if nobody holds it. */
  tryLock(fd: number): boolean;
  /** Makes `fd` a copy of `other`, which programs that we run inherit. */
  replaceDescriptor(fd: number, other: number): void;

  /** A set of open files, each at its descriptor. A file leaves it when it is closed for the last time. */
  createFileSet(): number;
  /** False for a file that can't be polled. */
  addToFileSet(set: number, fd: number): boolean;
  /** Returns whether the file that is now at `fd` was in the set. */
  takeFromFileSet(set: number, fd: number): boolean;

  /**
   * Has another thread write `line` to standard error. While more than `mostBytes` would wait, lines are
   * dropped, and `notice` and their number are written in their place.
   */
  queueLog(line: string, mostBytes: number, notice: string): void;
  /** Starts that thread, unless it runs or there is none to be had. `queueLog` does so too. */
  startLog(): void;
  /** Waits until all is written, or nothing was for that long. */
  drainLog(milliseconds: number): void;

  /** Ends the process without waiting for its threads. */
  exitNow(status: number): never;
  /** A descriptor that becomes readable when the process ends. */
  openProcess(pid: number): number;
  /** Gives the kernel back what any thread has freed. The C library keeps most of that otherwise. */
  trimMemory(): void;
  /** The kernel's id for the calling thread. */
  threadId(): number;

  /** Two connected Unix sockets that keep messages apart. */
  createPacketPair(): [number, number];
  /** Blocks the thread, for at most that long. -1 is no limit. */
  awaitReadable(fd: number, milliseconds: number): void;
  /** To a Unix socket, without waiting. An abstract address starts with a NUL. */
  sendDatagram(address: string, text: string): void;

  /** The whole entries of an Xauthority file. One that can't be read has none. */
  readAuthority(
    path: string,
  ): { family: number; address: Buffer; number: string; name: string; data: Buffer }[];

  /** Unix stream sockets, all non-blocking. */
  listen(path: string, mode: number): number;
  connect(path: string): number;
  /** Whether it is a Unix stream socket that listens. */
  isListening(socket: number): boolean;
  /** Whether nothing more can come from a socket or pipe. */
  hasHungUp(fd: number): boolean;
  /** Empty unless it is such a socket, listens, and has a file. */
  listeningPath(socket: number): string;
  peerProcess(socket: number): number;
  peerUser(socket: number): number;
  /** As `openProcess`, for the very process that connected. Returns minus `errno`: `ENOPROTOOPT` before Linux 6.5. */
  openPeer(socket: number): number;
  /** What AppArmor or SELinux calls the peer. Empty if neither runs. */
  peerLabel(socket: number): string;
  /** The path, abstract name or TCP port that `fd` is connected to. Null for any other descriptor. */
  peerAddress(fd: number): string | number | null;
  /** How much memory the messages take that the peer has yet to read. */
  unreadBytes(socket: number): number;
  /** Ends the connection, which wakes every thread that waits on it. The descriptor stays open. */
  shutDown(socket: number): void;
  /** Returns the new socket, or minus `errno`. */
  accept(listener: number): number;
  /** Returns the byte count, or minus `errno`. Appends descriptors to `fds`; `-EMFILE` says some were lost. */
  receive(socket: number, bytes: Uint8Array, start: number, end: number, fds: number[]): number;
  /** Returns the byte count, or minus `errno`. If any byte went, so did copies of `fds`. */
  send(socket: number, bytes: Uint8Array, start: number, end: number, fds?: readonly number[]): number;
}

export const system = loadAddon<System>('system');
