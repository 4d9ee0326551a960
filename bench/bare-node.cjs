// What Node's worker threads cost with none of our work in them: starting six, and passing a wake-up through three.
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

  const samples = [];
  for (let count = 0; count < 100; count++) {
    const rungAt = process.hrtime.bigint();
    system.signalEventFd(bells[0]);
    // As long as the benchmark waits between two small commits.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 25);
    samples.push(Number(Atomics.load(wokenAt, 0) - rungAt) / 1000);
  }
  console.log(`three_wake_ups_us ${samples.sort((a, b) => a - b)[50].toFixed()}`);
  system.exitNow(0);
}

if (isMainThread) void measure();
else relay(workerData);
