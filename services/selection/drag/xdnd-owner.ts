import { Predefined } from '#shared/x/atoms';
import { setWords } from '#shared/x/properties';
import type { Content } from '../selection';
import { withTextForms } from '../text/text-types';
import { SelectionServer } from '../x/selection-server';
import type { XContext } from '../x/x-context';
import { actionList } from './drag';
import { atomOfAction } from './xdnd';
import type { XdndSource } from './xdnd-target';

/** Holds `XdndSelection`, through which X programs fetch what a Wayland program drags. */
export class XdndOwner {
  private readonly server: SelectionServer;
  private current: XdndSource | null = null;

  constructor(private readonly context: XContext) {
    // A drag source may be a tool that exits after its one drop, window or not.
    this.server = new SelectionServer(context, context.atoms.XdndSelection, () => false);
  }

  async claim(content: Content, actions: number): Promise<XdndSource> {
    const { x, atoms, clock } = this.context;
    const { window } = this.server;
    const [types, time] = await Promise.all([
      this.context.atomsOf(withTextForms(content.mimeTypes)),
      clock.now(),
    ]);
    const actionAtoms = actionList
      .filter((action) => action & actions)
      .map((action) => atomOfAction(atoms, action));
    setWords(x, window, atoms.XdndTypeList, Predefined.ATOM, types);
    setWords(x, window, atoms.XdndActionList, Predefined.ATOM, actionAtoms);
    this.server.claim(content, time);
    return (this.current = { window, types, ownedSince: time });
  }

  release(source: XdndSource): void {
    if (source === this.current) this.server.release();
  }
}
