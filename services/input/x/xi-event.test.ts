import fc from 'fast-check';
import { XiEvent } from './xi-event';

/** An XIDeviceEvent as XI2proto.h lays it out, at `offset` in a larger buffer. */
function deviceEvent(offset: number, buttonWords: number, axes: Map<number, number>) {
  const numbers = [...axes.keys()].sort((a, b) => a - b);
  const maskWords = (Math.max(0, ...numbers) >> 5) + 1;
  const maskAt = 80 + buttonWords * 4;
  const event = Buffer.alloc(maskAt + maskWords * 4 + numbers.length * 8);
  event.writeUInt16LE(6, 8);
  event.writeUInt16LE(buttonWords, 48);
  event.writeUInt16LE(maskWords, 50);
  numbers.forEach((number, index) => {
    event[maskAt + (number >> 3)] |= 1 << (number & 7);
    event.writeInt32LE(Math.floor(axes.get(number)), maskAt + maskWords * 4 + index * 8);
    event.writeUInt32LE(
      (axes.get(number) - Math.floor(axes.get(number))) * 2 ** 32,
      maskAt + maskWords * 4 + index * 8 + 4,
    );
  });
  return Buffer.concat([Buffer.alloc(offset, 0xff), event]);
}

test('any set of axes is read back, and the others are absent', () => {
  const axes = fc
    .array(
      fc.tuple(
        fc.nat(70),
        fc.integer().map((value) => value / 256),
      ),
      { maxLength: 10 },
    )
    .map((pairs) => new Map(pairs));
  fc.assert(
    fc.property(fc.nat(64), fc.nat(8), axes, (offset, buttonWords, values) => {
      const event = new XiEvent().load(deviceEvent(offset, buttonWords, values), offset);
      for (let number = 0; number < 100; number++) expect(event.axis(number)).toBe(values.get(number) ?? NaN);
    }),
    { seed: 9, numRuns: 200 },
  );
});

test('random bytes give numbers or a range error, which the connection logs, and never a hang', () => {
  fc.assert(
    fc.property(fc.uint8Array({ minLength: 32, maxLength: 200 }), fc.nat(40), (bytes, number) => {
      try {
        const event = new XiEvent().load(Buffer.from(Uint8Array.from(bytes).buffer), 0);
        expect(
          [event.axis(number), event.rawAxis(number, false), event.rootX].map((value) => typeof value),
        ).toEqual(['number', 'number', 'number']);
      } catch (error) {
        expect(error.name).toBe('RangeError');
      }
    }),
    { seed: 10, numRuns: 1000 },
  );
});
