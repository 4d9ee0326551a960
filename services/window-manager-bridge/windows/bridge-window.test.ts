import { BridgeWindow } from './bridge-window';

test('without EWMH, activation deiconifies and sets the focus with the time of the action', () => {
  const x = {
    mostRequestBytes: 4096,
    sendCore() {},
    configureWindow() {},
    mapWindow: jest.fn(),
    setInputFocus: jest.fn(),
  };
  const screen = { windowManager: { name: '' }, supports: () => false };
  const actor = { clients: { slot: () => ({ pid: 0 }) }, config: { resources: { wmProtocols: [] } } };
  const spec = { traits: { managed: true } };
  const window = new BridgeWindow(1, spec, { x, xid: 77, atoms: {}, screen, actor }, { xidOf: () => 0 });
  window.map(null);
  x.mapWindow.mockClear();
  window.activate({ time: 1234, startupId: null, wanted: 'focus' });
  expect(x.mapWindow.mock.calls).toEqual([[77]]);
  expect(x.setInputFocus.mock.calls).toEqual([[77, 1234]]);
});
