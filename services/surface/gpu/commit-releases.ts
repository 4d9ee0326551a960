import type { Actor } from '#shared/actor/actor';
import type { ClientBuffer } from '../buffers/client-buffer';
import type { Surface } from '../core/surface';

interface Release {
  readonly surface: Surface;
  readonly send: () => void;
}

/** Releases a buffer once for each commit, as explicit synchronization wants, and not only after the last. */
export class CommitReleases {
  /** Oldest first. */
  private readonly waiting = new Map<ClientBuffer, Release[]>();

  constructor(private readonly actor: Actor) {
    actor.gauge('commitReleases', () => this.waiting.size);
  }

  /** For the commit that is being made. */
  add(surface: Surface, buffer: ClientBuffer, send: () => void): void {
    const known = this.waiting.get(buffer);
    if (known) return void known.push({ surface, send });
    const releases = [{ surface, send }];
    // Each commit is one reading, so there is a release to send whenever fewer readings than releases are left.
    const sendDue = (): void => {
      while (releases.length > buffer.readers) {
        const movedOn = releases.findIndex((release) => release.surface.content.buffer !== buffer);
        releases.splice(Math.max(movedOn, 0), 1)[0].send();
      }
      if (releases.length > 0 || this.waiting.get(buffer) !== releases) return;
      this.waiting.delete(buffer);
      stopListening();
    };
    const stopListening = buffer.readingEnded.listen(() => this.actor.defer(sendDue));
    this.waiting.set(buffer, releases);
    // A protocol error may yet stop the commit before it reads anything.
    this.actor.defer(sendDue);
  }
}
