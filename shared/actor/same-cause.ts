import type { Actor } from './actor';

/**
 * Wraps what is to be done later, as on an X reply, so that it still counts as part of the client's request:
 * `wl_display.sync` waits for it and for the messages that it sends. It must be called once.
 */
export function withSameCause<Args extends unknown[]>(
  actor: Actor,
  task: (...args: Args) => void,
): (...args: Args) => void {
  const { cause } = actor;
  let finish: () => void;
  void actor.holdBarrier(new Promise<void>((resolve) => (finish = resolve)));
  return (...args) => {
    actor.onBehalfOf(cause, () => actor.guard(() => task(...args)));
    finish();
  };
}
