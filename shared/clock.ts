/** `CLOCK_MONOTONIC` in microseconds: the clock of presentation-time and, on this machine, of X. */
export function nowMicroseconds(): number {
  const time = process.hrtime();
  return time[0] * 1e6 + time[1] / 1e3;
}

/** Unlike `performance.now()`, it loads no module, which takes a thread a millisecond. */
export function nowMilliseconds(): number {
  return nowMicroseconds() / 1000;
}
