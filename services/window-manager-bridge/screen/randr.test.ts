import { Randr, Request } from './randr';

test('outputs are asked about with the time of the configuration that listed them', async () => {
  const invalidConfigTime = 1;
  let configTime = 1234;
  async function ask(request) {
    const [packet, reply] = [request.pack(), Buffer.alloc(36)];
    if (packet[1] === Request.getScreenResourcesCurrent) reply.writeUInt32LE(configTime, 12);
    else if (packet.readUInt32LE(8) !== configTime) reply[1] = invalidConfigTime;
    return reply;
  }
  const randr = new Randr({ root: 1, ask }, { majorOpcode: 140 }, 6);
  await randr.resources();
  expect(await randr.info(Request.getOutputInfo, 7)).not.toBeNull();
  configTime++;
  expect(await randr.info(Request.getOutputInfo, 7)).toBeNull();
});
