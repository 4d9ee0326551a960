// Preloaded into every thread of the daemon. A file named after an actor makes that one crash, hang, "wait FILE",
// or with "throw N" meet an exception at the Nth call that our own code makes of a common method.
const { existsSync, readFileSync, rmSync, watch, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { workerData } = require('node:worker_threads');

const directory = process.env.SABOTAGE_DIRECTORY;

function throwAt(countdown, onThrown) {
  const methods = [
    [Map.prototype, 'get'],
    [Map.prototype, 'set'],
    [Set.prototype, 'has'],
    [Array.prototype, 'push'],
    [Array.prototype, 'map'],
    [Math, 'max'],
  ].map(([owner, name]) => ({ owner, name, real: owner[name] }));
  for (const { owner, name, real } of methods) {
    owner[name] = function (...args) {
      if (--countdown > 0) return real.apply(this, args);
      const error = new Error('sabotage');
      if (!error.stack.split('\n')[2].includes(`/dist/${workerData.service}.js`))
        return real.apply(this, args);
      for (const method of methods) method.owner[method.name] = method.real;
      onThrown();
      throw error;
    };
  }
}

if (workerData?.service) {
  const path = join(directory, workerData.service);
  const obey = () => {
    let order;
    try {
      order = readFileSync(path, 'utf8');
    } catch {
      return;
    }
    if (order !== 'crash always') rmSync(path);
    if (order.startsWith('throw')) throwAt(Number(order.slice(6)), () => writeFileSync(`${path}.thrown`, ''));
    if (order.startsWith('crash')) process.exit(70);
    while (order === 'hang');
    while (order.startsWith('wait') && !existsSync(order.slice(5)))
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
  };
  watch(directory, obey).unref();
  obey();
}
