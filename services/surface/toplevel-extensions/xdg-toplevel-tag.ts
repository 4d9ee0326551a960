import { XdgToplevelTagManagerV1 } from '#protocols/xdg-toplevel-tag-v1';
import type { Context } from '../context';
import type { ToplevelResource } from '../roles/xdg-shell/xdg-toplevel';

class Manager extends XdgToplevelTagManagerV1 {
  setToplevelTag({ window }: ToplevelResource, tag: string): void {
    window.describe({ tag });
  }

  setToplevelDescription({ window }: ToplevelResource, tagDescription: string): void {
    window.describe({ tagDescription });
  }
}

export function offerToplevelTag({ host }: Context): void {
  host.offer(Manager, (id) => new Manager(id));
}
