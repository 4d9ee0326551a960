import { card16, Xim } from './packets';
import { XimSession } from './session';

test.each([
  ['a synchronous key', Xim.forwardEvent, 1, true],
  ['a synchronous commit', Xim.commit, 3, true],
  ['a request to synchronize', Xim.sync, 0, true],
  ['an asynchronous key', Xim.forwardEvent, 0, false],
])('%s for a context that has gone is answered as the method expects', (_, type, flags, answered) => {
  const transport = { send: jest.fn() };
  new XimSession({}, transport, 1);
  transport.onMessage(type, card16(1, 7, flags, 0));
  expect(transport.send.mock.calls).toEqual(answered ? [[Xim.syncReply, card16(1, 7)]] : []);
});
