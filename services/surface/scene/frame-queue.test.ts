import fc from 'fast-check';
import { FrameQueue } from './frame-queue';

const step = fc.record({
  kind: fc.constantFrom('commit', 'commit', 'urgent', 'drawn', 'refresh', 'lose'),
  hasPixels: fc.boolean(),
  mayTear: fc.boolean(),
  open: fc.boolean(),
});

/** A client and a renderer around a queue. Each counter is how often one callback or listener has heard. */
function play(steps) {
  const queue = new FrameQueue<{ hear(): void }>(() => 0);
  const counters = [];
  const counter = () => {
    const index = counters.push(0) - 1;
    return () => counters[index]++;
  };
  const fresh = () => ({ callbacks: [], listeners: [], hasPixels: false, mayTear: false });
  let pending = fresh();
  let [undrawn, unshown] = [[], []];
  let pacedSinceRefresh = 0;
  let mostPaced = 0;
  let urgent = false;

  const sendIfDue = (waited: boolean) => {
    if (!queue.isDue(pending.mayTear)) return;
    if (!urgent && !pending.mayTear && pending.hasPixels)
      mostPaced = Math.max(mostPaced, ++pacedSinceRefresh);
    undrawn.push(queue.send(pending, waited).number);
    [pending, urgent] = [fresh(), false];
  };
  const actions = {
    commit({ hasPixels, mayTear }) {
      pending.callbacks.push({ sendDone: counter() });
      pending.listeners.push({ hear: counter() });
      Object.assign(pending, { hasPixels: pending.hasPixels || hasPixels, mayTear });
      queue.request();
    },
    urgent() {
      urgent = true;
      queue.requestUrgently(counter());
    },
    drawn({ open }) {
      if (undrawn.length === 0) return;
      if (open) pacedSinceRefresh = 0;
      unshown.push(undrawn[0]);
      queue.drawn(undrawn.shift(), open);
    },
    refresh() {
      const last = unshown.splice(0).at(-1);
      if (!last) return;
      pacedSinceRefresh = 0;
      queue.refreshed(last);
      queue.presented(last, ({ hear }) => hear());
    },
    lose() {
      [undrawn, unshown, urgent, pacedSinceRefresh] = [[], [], true, 0];
      queue.lose(({ hear }) => hear());
    },
  };
  const run = (one) => {
    actions[one.kind](one);
    sendIfDue(one.kind === 'refresh');
  };
  steps.forEach(run);
  // The client falls silent, and the renderer only answers what it has.
  while (undrawn.length + unshown.length > 0)
    run({ kind: undrawn.length > 0 ? 'drawn' : 'refresh', open: false });
  return { counters, mostPaced };
}

const check = (holds) =>
  fc.assert(fc.property(fc.array(step, { maxLength: 60 }), holds), { seed: 1, numRuns: 500 });

test('in any order of events, every callback and listener hears exactly once, so no frame waits for ever', () =>
  check((steps) => play(steps).counters.every((count) => count === 1)));

test('frames that are neither urgent nor tearing bring new pixels at most once for each refresh', () =>
  check((steps) => play(steps).mostPaced <= 1));
