import type { Actor } from '#shared/actor/actor';
import { messageOf } from '#shared/log';
import { EglPainter } from './egl/egl-painter';
import type { Painter } from './painter';
import { PicturePainter } from './picture/picture-painter';
import type { XLink } from './x/link';

/** The painter that the user chose, or `picture`, which works everywhere. */
export function choosePainter(actor: Actor, link: XLink, reportFinished: () => void): Painter {
  try {
    if (actor.config.renderer.name === 'egl') return new EglPainter(actor, link, reportFinished);
  } catch (error) {
    actor.log.warn(`using the picture renderer, because egl cannot start: ${messageOf(error)}`);
  }
  return new PicturePainter(actor, link, reportFinished);
}
