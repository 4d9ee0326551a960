import { closeSync } from 'node:fs';
import { onCleanUp } from '#test/harness/lifetime';
import { system } from '../native/system';
import { services } from '../services';
import { XTransport } from '../x/transport';
import { Actor, noClient } from './actor';
import { Bell } from './bell';
import { ClientTable } from './client-table';
import { DescriptorLedger } from './descriptor-ledger';
import { allocateNetwork } from './mailbox';
import { Pulse } from './pulse';

/** Actors on this thread. No bell is heard, as when the receiver has not been scheduled yet. */
function createActors(...names) {
  const network = allocateNetwork(services, 64);
  const seed = {
    config: {},
    network,
    clientTable: ClientTable.allocate(),
    ledger: DescriptorLedger.allocate(),
    pulse: Pulse.allocate(),
    isReplacement: false,
  };
  jest.spyOn(Bell.prototype, 'listen').mockReturnValue(null);
  onCleanUp(() => {
    jest.restoreAllMocks();
    for (const { eventFd } of Object.values(network.bells)) closeSync(eventFd);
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
  expect(woken.mock.calls.flat()).toEqual([network.bells.input.eventFd, network.bells.renderer.eventFd]);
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
