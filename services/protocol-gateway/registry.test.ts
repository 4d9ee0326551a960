import { interfaceNamed } from './interfaces';
import { Registry, type RegistryWatcher } from './registry';

test('wl_compositor is announced first, although other actors offered their globals before it', () => {
  const registry = new Registry();
  const offered = ['wl_seat', 'wl_data_device_manager', 'wl_compositor', 'wl_shm'].map(interfaceNamed);
  for (const [number, { name, owner, version }] of offered.entries())
    registry.add({ owner, number, interfaceName: name, version, key: 0 }, []);

  const announced = [];
  const send = (_wireId, _opcode, write) => {
    const args = [];
    const event = { int: (value) => (args.push(value), event), string: (value) => event.int(value) };
    write(event);
    announced.push(args.slice(0, 2));
  };
  registry.list({
    wireId: 2,
    events: { send },
    privileged: true,
  } as unknown as RegistryWatcher);
  expect(announced).toEqual([
    [3, 'wl_compositor'],
    [1, 'wl_seat'],
    [2, 'wl_data_device_manager'],
    [4, 'wl_shm'],
  ]);
});
