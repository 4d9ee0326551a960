import fc from 'fast-check';
import { nowMilliseconds } from '#shared/clock';
import { services, startsOnDemand, xServices } from '#shared/services';
import { Loop } from './loop';
import { isSettled, nextStep } from './plan';

beforeEach(() => void jest.useFakeTimers());
afterEach(() => void jest.useRealTimers());

const newDisplay = () => ({ isLost: false });

/** A world in which threads do only what the test says. It checks each effect as it comes. */
function simulate(persist: boolean) {
  const threads = new Map();
  const world = {
    threads,
    refuses: false,
    table: null,
    exit: null,
    lines: [],
    disconnected: [],
    display: null,
  };
  const effects = {
    start(starting) {
      for (const service of starting) {
        expect(threads.has(service)).toBe(false);
        if (!world.refuses || !xServices.includes(service))
          threads.set(service, {
            phase: 'starting',
            display: world.display,
            revision: loop.wanted.revisions[service],
          });
      }
      return new Map(
        starting.filter((service) => !threads.has(service)).map((service) => [service, 'no thread']),
      );
    },
    stop(service) {
      const { hasFailed, display, revision, phase } = threads.get(service);
      const { place, revisions, end } = loop.wanted;
      expect(phase).not.toBe('stopping');
      expect(Boolean(hasFailed || end || display !== place.display || revision !== revisions[service])).toBe(
        true,
      );
      threads.get(service).phase = 'stopping';
    },
    move({ display }) {
      for (const service of xServices) expect(threads.get(service)?.display ?? display).toBe(display);
      world.display = display;
    },
    listen() {
      if (world.refuses) throw new Error('no folder');
    },
    publish: (table) => (world.table = table),
    disconnect: (client) => world.disconnected.push(client),
    displayLost() {},
    exit: (status, reason) => (world.exit ??= { status, reason }),
  };
  const note = (line) => world.lines.push(line);
  const bug = (error) => {
    throw error;
  };
  const loop = new Loop({ display: newDisplay(), config: { persist } }, effects, {
    warn: note,
    info: note,
    bug,
  });
  const advance = (service) => {
    const thread = threads.get(service);
    if (thread?.phase === 'stopping' && threads.delete(service)) loop.ended(service);
    else if (thread?.phase === 'starting' && (thread.phase = 'running')) loop.ready(service);
  };
  const fail = (service, suspect = 0) => {
    if (threads.has(service)) threads.get(service).hasFailed = true;
    loop.failed(service, 'sabotage', suspect);
  };
  const calm = () => {
    for (let round = 0; round < 4; round++) {
      services.forEach(advance);
      jest.advanceTimersByTime(8000);
    }
  };
  loop.edit();
  return Object.assign(world, { loop, advance, fail, calm });
}

const commands = {
  advance: (world, service) => world.advance(service),
  hurry: (world) => services.forEach(world.advance),
  fail: (world, service) => world.fail(service),
  demand: ({ loop }, service) => loop.edit(({ demanded }) => demanded.add(service)),
  reload: ({ loop }, service) =>
    loop.edit(({ revisions }) => (revisions[service] = (revisions[service] ?? 0) + 1)),
  attach: ({ loop }) =>
    loop.edit((wanted) => {
      if (wanted.trial) return;
      wanted.trial = { fallback: wanted.place, failure: null };
      wanted.place = { ...wanted.place, display: newDisplay() };
    }),
  accept: ({ loop }) => loop.edit((wanted) => (wanted.trial = null)),
  detach: ({ loop }) =>
    loop.edit((wanted) => wanted.trial ?? (wanted.place = { ...wanted.place, display: null })),
  loseX: ({ loop }) => loop.edit(({ place }) => place.display && (place.display.isLost = true)),
  loseOldX: ({ loop }) =>
    loop.edit(({ trial }) => trial?.fallback.display && (trial.fallback.display.isLost = true)),
  removeSockets: ({ loop }) => loop.edit((_, actual) => (actual.socketsAreWhole = false)),
  toggleShortage: (world) => (world.refuses = !world.refuses),
  wait: () => jest.advanceTimersByTime(300),
};
const command = fc.tuple(
  fc.constantFrom(...Object.keys(commands), 'advance', 'advance'),
  fc.constantFrom(...xServices),
);

test('after any commands and failures it settles, no client waits, and nothing healthy was stopped needlessly', () => {
  const property = fc.property(
    fc.boolean(),
    fc.array(command, { maxLength: 60, size: 'max' }),
    fc.boolean(),
    (persist, list, ends) => {
      jest.clearAllTimers();
      const world = simulate(persist);
      const { wanted, actual } = world.loop;
      world.calm();
      for (const [name, service] of list) if (!world.exit) commands[name](world, service);
      world.refuses = false;
      if (ends) world.loop.edit(() => (wanted.end ??= { status: 0 }));
      world.calm();

      if (wanted.end) {
        expect(world.exit).toEqual(
          ends && world.exit.status === 0
            ? { status: 0 }
            : { status: 1, reason: expect.stringContaining('lost') },
        );
        expect(persist && world.exit.status === 1).toBe(false);
        return expect(xServices.filter((service) => world.threads.has(service))).toEqual([]);
      }
      expect(nextStep(wanted, actual, nowMilliseconds())).toEqual({ do: 'wait', until: Infinity });
      expect([isSettled(actual), actual.socketsAreWhole, jest.getTimerCount()]).toEqual([true, true, 0]);
      for (const service of xServices) {
        const isAskedFor = !startsOnDemand(service) || wanted.demanded.has(service);
        expect(world.table[service].phase).toBe(
          !wanted.place.display ? 'absent' : isAskedFor ? 'running' : 'dormant',
        );
      }
    },
  );
  fc.assert(property, { seed: 25, numRuns: 500 });
});

test('a thread that cannot be had is absent, is tried ever less often, and costs one line each way', () => {
  const world = simulate(false);
  world.calm();
  world.refuses = true;
  commands.demand(world, 'desktop');
  jest.advanceTimersByTime(60_000);
  expect(world.table.desktop.phase).toBe('absent');
  expect(world.loop.actual.failures.get('desktop').retryAt - nowMilliseconds()).toBeGreaterThan(0);
  world.refuses = false;
  world.calm();
  expect(world.table.desktop.phase).toBe('running');
  expect(world.lines).toEqual([
    'cannot start desktop: no thread; trying again until it works',
    'desktop runs again',
  ]);
});

test('an attach whose actor cannot start goes back, and a first start ends', () => {
  const world = simulate(false);
  world.calm();
  const home = world.display;
  commands.attach(world);
  const { trial } = world.loop.wanted;
  services.forEach(world.advance);
  world.fail('input');
  world.calm();
  expect([trial.failure, world.display === home, world.table.input.phase]).toEqual([
    'sabotage',
    true,
    'running',
  ]);

  const first = simulate(true);
  first.fail('input');
  first.calm();
  expect([first.exit, first.lines]).toEqual([{ status: 1, reason: 'sabotage' }, []]);
});

test('a client whose work ends an actor three times in a row is disconnected', () => {
  const world = simulate(false);
  world.calm();
  for (const count of [0, 0, 1]) {
    world.fail('renderer', 7);
    expect(world.disconnected).toEqual(Array(count).fill(7));
    for (const step of ['renderer', 'renderer']) world.advance(step);
  }
});
