import { Log } from '#shared/log';
import { system } from '#shared/native/system';
import { Notifier } from './notifier.lazy';

const sendDatagram = jest.spyOn(system, 'sendDatagram').mockImplementation();
beforeEach(() => void jest.useFakeTimers().clearAllTimers());
afterEach(() => void jest.useRealTimers());

test('the watchdog hears nothing while an actor is unwell', () => {
  const reports = () => sendDatagram.mock.calls.filter(([, text]) => text === 'WATCHDOG=1');
  let healthy = false;
  new Notifier('notify', 60_000, new Log('supervisor')).ready('wayland-0', () => healthy);
  jest.advanceTimersByTime(60_000);
  expect(reports()).toHaveLength(0);
  healthy = true;
  jest.advanceTimersByTime(30_000);
  expect(reports()).toHaveLength(1);
});

test('nothing ticks without a watchdog', () => {
  new Notifier('notify', null, new Log('supervisor')).ready('wayland-0', () => true);
  expect(jest.getTimerCount()).toBe(0);
});
