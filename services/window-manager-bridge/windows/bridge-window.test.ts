import { BridgeWindow } from './bridge-window';

test('without EWMH, activation deiconifies and sets the focus with the time of the action', () => {
  const x = { sendCore() {}, configureWindow() {}, mapWindow: jest.fn(), setInputFocus: jest.fn() };
  const screen = { windowManager: { name: '' }, supports: () => false };
  const actor = { clients: { slot: () => ({ pid: 0 }) } };
  const window = new BridgeWindow(1, { type: 'toplevel' }, { x, xid: 77, atoms: {}, screen, actor }, {});
  window.mapped = true;
  window.activate({ time: 1234, startupId: null });
  expect(x.mapWindow.mock.calls).toEqual([[77]]);
  expect(x.setInputFocus.mock.calls).toEqual([[77, 1234]]);
});
