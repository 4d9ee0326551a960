import { Log } from '#shared/log';
import { system } from '#shared/native/system';
import { Notifier } from './notifier.lazy';

const sendDatagram = jest.spyOn(system, 'sendDatagram').mockImplementation();
beforeEach(() => void jest.useFakeTimers().clearAllTimers());
afterEach(() => void jest.useRealTimers());

test('the watchdog hears from us three times in its period', () => {
  const reports = () => sendDatagram.mock.calls.filter(([, text]) => text === 'WATCHDOG=1');
  new Notifier('notify', 60_000, new Log('supervisor')).ready('wayland-0');
  jest.advanceTimersByTime(60_000);
  expect(reports()).toHaveLength(3);
});

test('nothing ticks without a watchdog', () => {
  new Notifier('notify', null, new Log('supervisor')).ready('wayland-0');
  expect(jest.getTimerCount()).toBe(0);
});
