import { link, serve } from '#shared/actor/messaging';
import { keptKeymaps, keymapsToKeep } from '#shared/messages/desktop';
import type { Handle, Ref } from '#shared/wire/ref';
import type { Context } from '../context';

/** A virtual keyboard's client sends its keymap only once, and a new `desktop` actor needs it again. */
export function keepVirtualKeymaps({ actor, host }: Context): void {
  const kept = new Map<Handle, { keyboard: Ref; text: string }>();
  const replacement = link(actor, keptKeymaps);
  serve(actor, keymapsToKeep, {
    keepKeymap(keyboard, text) {
      if (text === null || !actor.clients.slot(keyboard.clientId).connected) kept.delete(keyboard.handle);
      else kept.set(keyboard.handle, { keyboard, text });
    },
  });
  host.onClientGone((client) => {
    for (const [handle, { keyboard }] of kept) if (keyboard.clientId === client) kept.delete(handle);
  });
  actor.onReplaced('desktop', () =>
    kept.forEach(({ keyboard, text }) => replacement.keepKeymap(keyboard, text)),
  );
  actor.gauge('keymaps', () => kept.size);
}
