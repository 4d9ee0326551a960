import fc from 'fast-check';
import { HandleMap } from './handle-map';

// Few slots, so that most handles collide. Those that we make for events are negative.
const handles = fc
  .tuple(fc.integer({ min: 0, max: 2 }), fc.integer({ min: -3, max: 3 }))
  .map(([slot, lap]) => slot + lap * 1024);
const steps = fc.array(fc.tuple(fc.constantFrom('add', 'add', 'delete'), handles), { size: 'medium' });

test('it holds what a Map would, in the same order, however the handles collide', () => {
  const property = fc.property(steps, (steps) => {
    const map = new HandleMap();
    const model = new Map();
    for (const [action, handle] of steps) {
      expect(map.get(handle)).toBe(model.get(handle));
      if (action === 'delete') {
        map.delete(handle);
        model.delete(handle);
      } else if (!model.has(handle)) {
        model.set(handle, { handle });
        map.add(handle, model.get(handle));
      }
    }
    expect(map.size).toBe(model.size);
    expect(map.newestFirst()).toEqual([...model.values()].reverse());
  });
  fc.assert(property, { seed: 3 });
});
