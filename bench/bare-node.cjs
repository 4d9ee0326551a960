// What Node's worker threads cost with none of our work in them: starting six, and passing a wake-up to one and through three.
const { join } = require('node:path');
const { isMainThread, parentPort, SHARE_ENV, Worker, workerData } = require('node:worker_threads');

const system = require(join(__dirname, '../build/Release/system.node'));

function listen(bell, wake) {
  const readable = 1;
  new system.Watcher(bell, () => {
    system.clearEventFd(bell);
    wake();
  }).watch(readable);
}

function relay({ bell, nextBell, wokenAt }) {
  listen(bell, () => {
    if (wokenAt) Atomics.store(wokenAt, 0, process.hrtime.bigint());
    else system.signalEventFd(nextBell);
  });
  parentPort.postMessage('ready');
}

function medianWakeUpMicroseconds(bell, wokenAt, pauseMs) {
  const samples = [];
  for (let count = 0; count < 100; count++) {
    const rungAt = process.hrtime.bigint();
    system.signalEventFd(bell);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pauseMs);
    samples.push(Number(Atomics.load(wokenAt, 0) - rungAt) / 1000);
  }
  return samples.sort((a, b) => a - b)[50].toFixed();
}

async function measure() {
  const wokenAt = new BigInt64Array(new SharedArrayBuffer(8));
  const bells = Array.from({ length: 6 }, () => system.createEventFd());
  const start = (bell, index) => {
    const workerData = { bell, nextBell: bells[index + 1], wokenAt: index === 2 ? wokenAt : null };
    const worker = new Worker(__filename, { workerData, stdout: true, stderr: true, env: SHARE_ENV });
    return new Promise((resolve) => worker.once('message', resolve));
  };
  await Promise.all(bells.map(start));
  console.log(`six_workers_ms ${performance.now().toFixed()}`);

  // The pauses are the benchmark's own, between two small commits and between two pointer motions.
  console.log(`three_wake_ups_us ${medianWakeUpMicroseconds(bells[0], wokenAt, 25)}`);
  console.log(`one_wake_up_us ${medianWakeUpMicroseconds(bells[2], wokenAt, 2)}`);
  system.exitNow(0);
}

if (isMainThread) void measure();
else relay(workerData);
