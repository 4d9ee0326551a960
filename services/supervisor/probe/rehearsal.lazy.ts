// A client inside the daemon, whose windows are never mapped. It draws for a second, so that V8 has optimized the path of a
// frame before the user needs it. V8 compiles for what it has seen, so the frames vary as a real program's do.
import { setTimeout as sleep } from 'node:timers/promises';
import { createBuffer } from './buffers';
import { ProbeClient } from './client';
import { openWindow } from './window';

/** Large enough for the renderer to keep a buffer in place of copying it. */
const size = { width: 256, height: 256 };
const caretSide = 16;
const framesWithLayout = [3, 12];

interface Part {
  readonly frames: number;
  /** Milliseconds to rest after a frame, by its number. */
  readonly rests?: Readonly<Record<number, number>>;
}

/** V8 first sees a client's whole life, so that it need not compile again for each new thing in it. */
const prelude: Part = { frames: 11, rests: { 7: 80, 8: 20, 9: 20 } };
const animations: readonly Part[] = Array<Part>(3).fill({ frames: 45 });

async function draw(client: ProbeClient, { frames, rests }: Part): Promise<void> {
  const { surface, xdgSurface } = await openWindow(client, '12to11 rehearsal', false);
  const buffers = [];
  while (buffers.length < 3)
    buffers.push(await createBuffer(client, { memory: 'shm', format: 'XR24' }, size));
  for (let frame = 0; frame < frames; frame++) {
    const side = frame % 4 < 2 ? caretSide : size.width;
    if (framesWithLayout.includes(frame))
      xdgSurface.send('set_window_geometry', 0, 0, size.width + frame, size.height);
    const callback = surface.send('frame');
    surface.send('attach', buffers[frame % buffers.length], 0, 0);
    surface.send(frame % 3 === 0 ? 'damage' : 'damage_buffer', 0, 0, side, side).send('commit');
    await callback.event('done');
    if (rests?.[frame]) await sleep(rests[frame]);
  }
}

/** `connect` gives a new client's socket. It rejects if the daemon hangs up. */
export async function rehearse(connect: () => number): Promise<void> {
  const play = async (part: Part): Promise<void> => {
    const client = await ProbeClient.greet(connect());
    await draw(client, part).finally(() => client.close());
  };
  await play(prelude);
  await Promise.all(animations.map(play));
}
