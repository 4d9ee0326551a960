import { Randr } from './randr';

test('outputs are asked about with the time of the configuration that listed them', async () => {
  const [queryVersion, getScreenResourcesCurrent, invalidConfigTime] = [0, 25, 1];
  let configTime = 1234;
  async function ask(packet) {
    const reply = Buffer.alloc(36);
    if (packet[1] === queryVersion) reply.writeUInt32LE(6, 12);
    else if (packet[1] === getScreenResourcesCurrent) reply.writeUInt32LE(configTime, 12);
    else if (packet.readUInt32LE(8) !== configTime) reply[1] = invalidConfigTime;
    return reply;
  }
  const queryExtension = async () => ({ majorOpcode: 140, firstEvent: 90 });
  const randr = await Randr.open({ root: 1, ask, queryExtension, send() {}, onRawEvent() {} }, () => {});
  await randr.resources();
  expect(await randr.outputInfo(7)).not.toBeNull();
  configTime++;
  expect(await randr.outputInfo(7)).toBeNull();
});
