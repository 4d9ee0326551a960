/** `CLOCK_MONOTONIC` in microseconds: the clock of presentation-time and, on this machine, of X. */
export function nowMicroseconds(): number {
  const [seconds, nanoseconds] = process.hrtime();
  return seconds * 1e6 + nanoseconds / 1e3;
}
