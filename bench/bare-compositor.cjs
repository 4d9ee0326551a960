// The least that a compositor of our shape can do: the four threads that a first frame needs, a wake-up from each to the
// next, and two X requests for each frame. It checks nothing, and serves only `wlbench --frames`.
const { isMainThread, SHARE_ENV, Worker, workerData } = require('node:worker_threads');

const addon = (name) => require(`${__dirname}/../build/Release/${name}.node`);
const system = addon('system');

const [width, height] = [1920, 1080];
const globals = ['wl_compositor', 'wl_shm', 'xdg_wm_base', 'wl_seat'];
/** Indices of the words that all threads share. */
const [socketAt, receivedAt, poolAt, windowAt, offsetAt, widthAt, heightAt, shownAt] = Array(8).keys();

const whenReadable = (fd, work) => new system.Watcher(fd, work).watch(1);
const whenWoken = (waker, work) => whenReadable(waker, () => (system.clearEventFd(waker), work()));

function gateway({ listener, wakers, shared, requests }) {
  const bytes = new Uint8Array(requests.buffer);
  const fds = [];
  whenReadable(listener, () => {
    const socket = (shared[socketAt] = system.accept(listener));
    whenReadable(socket, () => {
      const count = system.receive(socket, bytes, shared[receivedAt], bytes.length, fds);
      if (count <= 0) system.exitNow(0);
      shared[poolAt] = fds[0];
      Atomics.add(shared, receivedAt, count);
      system.signalEventFd(wakers.surface);
    });
  });
}

function surface({ wakers, shared, requests }) {
  const [interfaces, offsets, events] = [[null, 'wl_display'], [], []];
  let [at, role, buffer, callback] = [0, 0, 0, 0];
  const send = (id, opcode, ...words) => events.push(id, ((8 + 4 * words.length) << 16) | opcode, ...words);
  const finish = (id) => (send(id, 0, 0), send(1, 1, id));
  const create = (name) => (id) => (interfaces[id] = name);
  const announce = (registry, name, index) => {
    const text = new Int32Array((name.length + 4) >> 2);
    Buffer.from(text.buffer).write(name);
    send(registry, 0, index, name.length + 1, ...text, 4);
  };
  const handlers = {
    wl_display: [
      finish,
      (id) => (create('wl_registry')(id), globals.forEach((name, index) => announce(id, name, index))),
    ],
    wl_registry: [(index, length) => create(globals[index])(requests[at + 5 + ((length + 3) >> 2)])],
    wl_compositor: [create('wl_surface')],
    wl_shm: [create('wl_shm_pool')],
    wl_shm_pool: [(id, offset) => (offsets[id] = offset)],
    xdg_wm_base: { 2: (id) => (role = id) },
    wl_surface: {
      1: (id) => (shared[offsetAt] = offsets[(buffer = id)]),
      3: (id) => (callback = id),
      6: () => (buffer ? system.signalEventFd(wakers.renderer) : send(role, 0, 1)),
      9: (_x, _y, across, down) => ([shared[widthAt], shared[heightAt]] = [across, down]),
    },
  };
  whenWoken(wakers.surface, () => {
    if (Atomics.exchange(shared, shownAt, 0)) {
      send(buffer, 0);
      finish(callback);
    }
    for (; at * 4 < Atomics.load(shared, receivedAt); at += requests[at + 1] >>> 18) {
      const handler = handlers[interfaces[requests[at]]]?.[requests[at + 1] & 0xffff];
      handler?.(requests[at + 2], requests[at + 3], requests[at + 4], requests[at + 5]);
    }
    if (events.length === 0) return;
    const bytes = new Uint8Array(Int32Array.from(events.splice(0)).buffer);
    system.send(shared[socketAt], bytes, 0, bytes.length);
  });
}

function connectToX() {
  const xcb = new (addon('xcb').Connection)(process.env.DISPLAY);
  const event = new Uint8Array(44);
  const { fd, root } = xcb.describe();
  const onEvent = (work) =>
    whenReadable(fd, () => {
      for (let mayRead = true; xcb.nextEvent(mayRead, event); mayRead = false) work();
    });
  return { xcb, root, onEvent };
}

function bridge({ shared }) {
  const { xcb, root, onEvent } = connectToX();
  const [window, eventMask, exposure] = [xcb.generateId(), 1 << 11, 1 << 15];
  xcb.create_window(0, window, root, 0, 0, width, height, 0, 1, 0, eventMask, Uint32Array.of(exposure));
  xcb.map_window(window);
  xcb.flush();
  onEvent(() => (Atomics.store(shared, windowAt, window), Atomics.notify(shared, windowAt)));
}

function renderer({ wakers, shared }) {
  const { xcb, root, onEvent } = connectToX();
  const [gc, segment, completeNotify] = [xcb.generateId(), xcb.generateId(), 2];
  let window = 0;
  xcb.create_gc(gc, root, 0, new Uint32Array(0));
  whenWoken(wakers.renderer, () => {
    if (!window) {
      Atomics.wait(shared, windowAt, 0);
      window = shared[windowAt];
      xcb.shm_attach_fd(segment, shared[poolAt], 1);
      xcb.present_select_input(xcb.generateId(), window, completeNotify);
    }
    const [across, down, offset] = [shared[widthAt], shared[heightAt], shared[offsetAt]];
    xcb.shm_put_image(window, gc, width, height, 0, 0, across, down, 0, 0, 24, 2, 0, segment, offset);
    xcb.present_notify_msc(window, 0, 0, 1, 0);
    xcb.flush();
  });
  onEvent(() => (Atomics.store(shared, shownAt, 1), system.signalEventFd(wakers.surface)));
}

const threads = { gateway, surface, bridge, renderer };

if (isMainThread) {
  const socketPath = `${process.env.XDG_RUNTIME_DIR}/wayland-0`;
  const words = (count) => new Int32Array(new SharedArrayBuffer(4 * count));
  const common = {
    listener: system.listen(socketPath, 0o600),
    wakers: { surface: system.createEventFd(), renderer: system.createEventFd() },
    shared: words(8),
    requests: words(1 << 18),
  };
  for (const name of Object.keys(threads))
    new Worker(__filename, { workerData: { name, ...common }, stdout: true, stderr: true, env: SHARE_ENV });
  process.on('SIGTERM', () => (require('node:fs').rmSync(socketPath), system.exitNow(0)));
} else {
  threads[workerData.name](workerData);
}
