import fc from 'fast-check';
import { crtcOff, display, mute, racing, simulated, Simulation } from './simulation.fixture';
import { VblankTracker } from './vblank-tracker';

const servers = {
  'a 60 Hz display': display(60),
  'a 144 Hz display': display(144),
  'a 30 Hz display': display(30),
  'no real blank': simulated(60),
  'the monitor off': simulated(1),
  'the CRTC off': crtcOff,
  'a Present that does not wait': racing,
  'a Present that does not answer': mute,
};

describe.each(['callback', 'release'] as const)('a client that waits for its %s', (waitsFor) => {
  test.each([
    ['no real blank', 60, 0, 60],
    ['no real blank', 60, 10, 60],
    ['no real blank', 60, 14, 60],
    ['no real blank', 144, 5, 144],
    ['no real blank', 30, 0, 30],
    ['a 60 Hz display', 60, 14, 60],
    ['a 60 Hz display', 60, 20, 30],
    ['a 144 Hz display', 144, 5, 144],
    ['a 60 Hz display', 144, 3, 144],
    ['a 144 Hz display', 60, 0, 60],
    ['the monitor off', 60, 0, 60],
    ['the CRTC off', 60, 0, 60],
    ['a Present that does not wait', 60, 0, 60],
    ['a Present that does not answer', 60, 10, 60],
  ])(
    'with %s, where RandR says %i Hz, and that draws for %i ms, gets %i frames a second',
    (name, hertz, drawing, rate) => {
      const measure = new Simulation(servers[name], hertz).animate(drawing, waitsFor);
      expect(Math.abs(measure() - rate)).toBeLessThan(1);
    },
  );

  test('and is slower than a simulated blank is held back by no more than its drawing', () => {
    expect(new Simulation(simulated(60)).animate(20, waitsFor)()).toBeGreaterThan(45);
  });
});

test('the clock follows a window to a monitor with another rate, and Present again once the monitor is back on', () => {
  const simulation = new Simulation(display(60));
  const measure = simulation.animate(2);
  expect(measure()).toBeCloseTo(60, 0);
  simulation.server = display(144);
  simulation.vblanks = new VblankTracker(1e6 / 144);
  simulation.clock.configure(simulation.vblanks, false, simulation.now);
  for (const [server, paces] of [
    [display(144), true],
    [crtcOff, false],
    [display(144), true],
  ] as const) {
    simulation.server = server;
    expect([Math.round(measure()), simulation.vblanks.paces]).toEqual([144, paces]);
  }
});

test('a hidden window gets a callback each second, and its frames are discarded', () => {
  const simulation = new Simulation(display(60));
  simulation.clock.configure(simulation.vblanks, true, simulation.now);
  expect(simulation.animate(0)()).toBe(1);
  expect(simulation.reports.presented.map(({ presentation }) => presentation)).toEqual(Array(7).fill(null));
});

test("a flip's own time and flags are reported, even if it comes after the callback had to go", () => {
  const simulation = new Simulation(display(60));
  for (const delay of [5000, 900_000]) {
    const frame = simulation.submit('pixmap');
    const presentation = {
      microseconds: simulation.now + delay,
      refreshNanoseconds: 1,
      sequence: frame,
      flags: 7,
    };
    simulation.run(delay);
    expect(simulation.reports.refreshed.includes(frame)).toBe(delay > 5000);
    simulation.clock.shown(frame, presentation, simulation.now);
    expect(simulation.reports.presented.at(-1)).toMatchObject({ frame, presentation });
  }
});

test('in any order of events, each frame is drawn, refreshed and presented once, and the clock then stops', () => {
  const back = fc.nat(3);
  const event = fc.oneof(
    {
      weight: 4,
      arbitrary: fc.record({
        submit: fc.constantFrom('copy', 'pixmap', 'compositor'),
        waitsFor: fc.constantFrom('callback', 'release', 'drawing'),
      }),
    },
    { weight: 4, arbitrary: fc.record({ wait: fc.constantFrom(50, 300, 5000, 17_000, 160_000, 1.1e6) }) },
    fc.record({ compositorDrew: back }),
    fc.record({ shown: back, seen: fc.boolean() }),
    fc.record({ hidden: fc.boolean(), hertz: fc.constantFrom(null, 60, 144) }),
    fc.record({ server: fc.constantFrom(...Object.keys(servers)) }),
  );
  const property = fc.property(fc.array(event, { maxLength: 60, size: 'max' }), (events: any[]) => {
    const simulation = new Simulation(display(60));
    const { clock, reports } = simulation;
    for (const step of events) {
      const { now, frameCount } = simulation;
      if ('submit' in step) simulation.submit(step.submit, step.waitsFor);
      if ('wait' in step) simulation.run(step.wait);
      if ('server' in step) simulation.server = servers[step.server];
      if ('compositorDrew' in step) clock.compositorDrew(frameCount - step.compositorDrew, now);
      const presentation = { microseconds: now, refreshNanoseconds: 1, sequence: 0, flags: 0 };
      if ('shown' in step) clock.shown(frameCount - step.shown, step.seen ? presentation : null, now);
      if (step.hertz) simulation.vblanks = new VblankTracker(1e6 / step.hertz);
      if ('hidden' in step) clock.configure(simulation.vblanks, step.hidden, now);
    }
    simulation.run(6e6);
    const all = Array.from({ length: simulation.frameCount }, (_, index) => index + 1);
    expect(reports.presented.map(({ frame }) => frame)).toEqual(all);
    for (const frames of [reports.drawn, reports.refreshed])
      expect(frames).toEqual(all.filter((frame) => frames.includes(frame)));
    for (const { presentation, at } of reports.presented)
      expect(presentation?.microseconds ?? 0).toBeLessThanOrEqual(at);
    expect([simulation.state, simulation.alarm]).toEqual(['idle', Infinity]);
  });
  fc.assert(property, { seed: 1211, numRuns: 2000 });
});

test("a display is not taken for a simulated one when its count happens to match the machine's clock", () => {
  const vblanks = new VblankTracker(1e6 / 60);
  for (let sequence = 1; sequence < 20_000; sequence++) {
    const microseconds = Math.round(26e6 + (sequence * 1e6) / 60);
    vblanks.record({ microseconds, sequence }, microseconds - 1000, microseconds + 100);
    if (sequence > 60 && vblanks.kind !== 'hardware') throw new Error(`it is ${vblanks.kind} at ${sequence}`);
  }
  expect(vblanks.paces).toBe(true);
});
