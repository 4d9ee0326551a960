import { dial } from '#shared/x/dial';
import { startXvfb } from '#test/lab/x-server';
import { SyncCounters } from './clock/sync-counters';
import { EglCanvas } from './egl/egl-canvas';
import { Formats } from './picture/formats';
import { PixmapPicture } from './picture/picture';
import { PresentQueue } from './picture/present-queue';
import { XLink } from './x/link';

async function connect() {
  const { display } = await startXvfb();
  const warnings = [];
  const log = { warn: (line) => warnings.push(line) };
  const link = new XLink({ config: { display }, log, turn: (work) => work(), beforeFlush() {} });
  link.watcher.close();
  return { display, link, warnings };
}

test('no X id is given twice when libxcb runs out between two', async () => {
  const { display, link } = await connect();
  const { idMask, socket } = await dial(display);
  socket.destroy();
  const format = new Formats(link).ofVisual(link.facts.rootVisual);
  const leaveOneId = () => {
    while ((link.xcb.generateId() & idMask) !== idMask - 1);
  };
  const accepted = link.accepts(() => {
    leaveOneId();
    new PixmapPicture(link, format, { width: 1, height: 1 });
    leaveOneId();
    new SyncCounters(link, link.facts.root, true);
  });
  expect(accepted).toBe(true);
});

test('an excused request does not excuse the one 65536 later', async () => {
  const { link, warnings } = await connect();
  const excused = link.xcb.map_window(1);
  link.excuse(excused);
  while (link.xcb.delete_property(link.facts.root, 1) < excused + 0xff00);
  link.xcb.awaitReply(link.xcb.get_input_focus());
  while (link.xcb.delete_property(link.facts.root, 1) < excused + 0xffff);
  link.xcb.map_window(2);
  link.xcb.awaitReply(link.xcb.get_input_focus());
  link.receive(false);
  expect(warnings).toEqual([expect.stringMatching(/value 0x2$/)]);
});

test("Present's serials wrap", () => {
  const [serials, heard] = [[], []];
  const present = { listen() {}, pixmap: ({ serial }) => serials.push(serial >>> 0) };
  const queue = Object.assign(new PresentQueue(present, 1, () => heard.push('repaint')), {
    serial: 2 ** 32 - 2,
  });
  for (const pixmap of [1, 2])
    queue.add({ pixmap, timing: 'atRefresh', completed: () => heard.push(pixmap) });
  for (const serial of serials) queue.completed(serial, { mode: 'flip' });
  expect(heard).toEqual([1, 2]);
});

test("a swap is still awaited when Mesa's numbers wrap", () => {
  const heard = [];
  let listener;
  const canvas = new EglCanvas({ link: { present: { listen: (_, given) => (listener = given) } } }, 1, 0n);
  const swaps = [2 ** 32 - 1, 0];
  canvas.awaited = swaps.map((swap) => ({ swap, completed: () => heard.push(swap) }));
  for (const swap of swaps) listener.completed(swap, {});
  expect(heard).toEqual(swaps);
});

test('a sync counter carries into its high word', () => {
  const values = [];
  const xcb = {
    generateId: () => 1,
    sync_create_counter() {},
    change_property() {},
    sync_set_counter: (_, words) => values.push([...words]),
  };
  const counters = new SyncCounters({ xcb, atoms: {} }, 1, true);
  counters.endFrame(2 ** 32 - 8);
  counters.beginFrame(true);
  counters.endFrame();
  expect(values).toEqual([
    [0, 2 ** 32 - 4],
    [0, 2 ** 32 - 1],
    [1, 0],
  ]);
});
