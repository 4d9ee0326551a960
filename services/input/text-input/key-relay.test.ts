import { KeyRelay } from './key-relay';

/** A method that reads each key at once and answers when the test says, as IBus does. */
function setUp() {
  const log = [];
  const keyboard = {
    keysDown: new Set<number>(),
    modifiers: 0,
    setModifiers: (modifiers) => (keyboard.modifiers = modifiers),
    sendKey(key, pressed) {
      if (pressed) log.push(`down ${key} with ${keyboard.modifiers}`);
      if (pressed) keyboard.keysDown.add(key);
      else if (keyboard.keysDown.delete(key)) log.push(`up ${key}`);
    },
  };
  const offerKey = jest.fn(async () => true);
  const relay = new KeyRelay(keyboard, { wantsKeys: true, offerKey });
  const send = (key, pressed, time, more = {}) => {
    relay.addKey({ key, pressed, time, modifiers: 0, repeated: false, ...more });
    return new Promise<void>((resolve) => relay.addTask(resolve));
  };
  return { log, keyboard, relay, send, offerKey };
}

test('a press that returns after its release has its own modifiers and does not stick', async () => {
  const { log, keyboard, relay, send } = setUp();
  await send(38, true, 1, { modifiers: 1 });
  await send(38, false, 2);
  relay.keyReturned(38, 1);
  expect(log).toEqual(['down 38 with 1', 'up 38']);
  expect(keyboard.modifiers).toBe(0);
});

test("X's repeats go to the method only until it gives the key to the client", async () => {
  const { log, relay, send, offerKey } = setUp();
  await send(22, true, 1);
  await send(22, true, 2, { repeated: true });
  relay.keyReturned(22, 2);
  await send(22, true, 3, { repeated: true });
  await send(22, false, 4);
  expect(offerKey.mock.calls.map(([{ time }]) => time)).toEqual([1, 2, 4]);
  expect(log).toEqual(['down 22 with 0', 'up 22']);
});
