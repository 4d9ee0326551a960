// The renderer puts pixels in X windows, and keeps the frame clock. From surface it gets clients' buffers, what each
// window should look like, and frames: a list of layers with their damage. From the bridge it gets the compositing
// manager's frame reports. It tells surface which formats it reads, when a frame has been drawn, refreshed and
// presented, and which buffers are free; and it hands input the cursors that clients draw. It owns one X connection,
// which carries all that must be in step with the pixels, the GPU's context, and a copy of each surface's picture.
// Surface can send all of that again, so a renderer may be replaced at any time.
import { serve } from '#shared/actor/messaging';
import { runActor } from '#shared/actor/run-actor';
import { compositorReports, rendering } from '#shared/messages/rendering';
import { Renderer } from './renderer';

runActor((actor) => {
  const renderer = new Renderer(actor);
  serve(actor, rendering, renderer);
  serve(actor, compositorReports, renderer);
});
