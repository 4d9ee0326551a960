import { WpPresentation, WpPresentationFeedback } from '#protocols/presentation-time';
import type { Presentation } from '#shared/messages/rendering';
import type { Monitor } from '#shared/messages/screen';
import type { NewId } from '#shared/wayland/resource';
import type { Context } from '../context';
import type { CommitListener } from '../core/commit';
import type { Surface } from '../core/surface';
import type { Outputs } from '../outputs/output';

const clockMonotonic = 1;

const highWord = (value: number): number => Math.floor(value / 2 ** 32);

class Feedback extends WpPresentationFeedback implements CommitListener {
  constructor(
    id: NewId,
    private readonly outputs: Outputs,
  ) {
    super(id);
  }

  superseded(): boolean {
    this.sendDiscarded();
    return false;
  }

  discarded(): void {
    this.sendDiscarded();
  }

  presented({ microseconds, refreshNanoseconds, sequence, flags }: Presentation, monitor: Monitor): void {
    for (const output of this.outputs.boundBy(this.client, monitor.id)) this.sendSyncOutput(output);
    const seconds = Math.floor(microseconds / 1e6);
    const nanoseconds = Math.floor((microseconds - seconds * 1e6) * 1e3);
    this.sendPresented(
      highWord(seconds),
      seconds,
      nanoseconds,
      refreshNanoseconds,
      highWord(sequence),
      sequence,
      flags,
    );
  }
}

export function offerPresentationTime({ host, outputs }: Context): void {
  class PresentationTime extends WpPresentation {
    feedback(surface: Surface, id: NewId): WpPresentationFeedback {
      const feedback = new Feedback(id, outputs);
      surface.pending.listeners.push(feedback);
      return feedback;
    }
  }
  host.offer(PresentationTime, (id) => {
    const presentation = new PresentationTime(id);
    presentation.sendClockId(clockMonotonic);
    return presentation;
  });
}
