import { closeSync } from 'node:fs';
import { onCleanUp } from '#test/harness/lifetime';
import { system } from '../native/system';
import { services } from '../services';
import { XTransport } from '../x/transport';
import { Actor, allocateSharedState, noClient } from './actor';
import { Waker } from './waker';
import { allocateNetwork } from './mailbox';

/** Actors on this thread. None is ever woken, as when the receiver has not been scheduled yet. */
function createActors(...names) {
  const network = allocateNetwork(services, 64);
  const seed = {
    config: {},
    network,
    ...allocateSharedState(),
    isReplacement: false,
    table: Object.fromEntries(services.map((service) => [service, { life: 1, phase: 'running' }])),
  };
  jest.spyOn(Waker.prototype, 'listen').mockReturnValue(null);
  onCleanUp(() => {
    jest.restoreAllMocks();
    closeSync(seed.ledger.anonymousFiles);
    for (const { eventFd } of Object.values(network.wakers)) closeSync(eventFd);
  });
  return { network, actors: names.map((service) => new Actor({ ...seed, service })) };
}

test('surface tells input of a scene before the renderer can show it', () => {
  const { network, actors } = createActors('surface');
  const [surface] = actors;
  const woken = jest.spyOn(system, 'signalEventFd');
  surface.turn(() => {
    surface.post('renderer', 1, noClient, () => {});
    surface.post('input', 1, noClient, () => {});
  });
  expect(woken.mock.calls.flat()).toEqual([network.wakers.input.eventFd, network.wakers.renderer.eventFd]);
});

test('a record is handled before an X event that came after it, although the socket is read first', () => {
  const [surface, input] = createActors('surface', 'input').actors;
  const buttonPress = 4;
  const handled = [];
  let feed;
  const transport = new XTransport(input, { listen: (listener) => (feed = listener), socket: { once() {} } });
  transport.onRawEvent(buttonPress, () => handled.push('click'));
  input.handle(1, () => handled.push('scene'));
  input.start();

  surface.turn(() => surface.post('input', 1, noClient, () => {}));
  feed(Buffer.alloc(32).fill(buttonPress, 0, 1), 32);
  expect(handled).toEqual(['scene', 'click']);
});
