import type { Actor } from '#shared/actor/actor';
import { messageOf } from '#shared/log';
import { Converter } from './converter/converter';
import { EglPainter } from './egl/egl-painter';
import type { Painter, PainterListener } from './painter';
import { PicturePainter } from './picture/picture-painter';
import type { XLink } from './x/link';

/**
 * The painter that the user chose, or `picture`, which works everywhere. If nobody chose, and X has a GPU, that
 * gets a converter for the dma-bufs that X can't read.
 */
export function choosePainter(actor: Actor, link: XLink, listener: PainterListener): Painter {
  const { name, chosenBy } = actor.config.renderer;
  try {
    if (name === 'egl') return new EglPainter(actor, link, listener);
  } catch (error) {
    actor.log.warn(`using the picture renderer, because egl cannot start: ${messageOf(error)}`);
  }
  return new PicturePainter(actor, link, listener, (dri3, formats) => {
    if (chosenBy !== 'default') throw new Error('a renderer was chosen');
    return new Converter(link, dri3, formats, () => listener.dmabufSupportChanged());
  });
}
