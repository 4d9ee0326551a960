// Preloaded into every thread of the daemon. A file named after an actor makes that one crash or hang.
const { readFileSync, rmSync, watch } = require('node:fs');
const { join } = require('node:path');
const { workerData } = require('node:worker_threads');

const directory = process.env.SABOTAGE_DIRECTORY;
if (workerData?.service) {
  const path = join(directory, workerData.service);
  const obey = () => {
    let order;
    try {
      order = readFileSync(path, 'utf8');
    } catch {
      return;
    }
    if (order === 'crash' || order === 'hang') rmSync(path);
    if (order.startsWith('crash')) process.exit(70);
    while (order === 'hang');
  };
  watch(directory, obey).unref();
  obey();
}
