import { serve } from '#shared/actor/messaging';
import { runActor } from '#shared/actor/run-actor';
import { compositorReports, rendering } from '#shared/messages/rendering';
import { Renderer } from './renderer';

runActor((actor) => {
  const renderer = new Renderer(actor);
  serve(actor, rendering, renderer);
  serve(actor, compositorReports, renderer);
});
