// A thread that sends back every record, as soon as it has come.
import { parentPort, workerData } from 'node:worker_threads';
import { Mailbox } from './mailbox';

const mailbox = new Mailbox(workerData.network, workerData.name);
const watcher = mailbox.listen(() => {
  mailbox.receive(({ source, at, end }) =>
    mailbox.post('main', (record) => record.append(source.words, at, end - at)),
  );
  mailbox.flush();
});
parentPort.once('message', () => watcher.close());
