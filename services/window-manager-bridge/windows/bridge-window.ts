import type {
  Activation,
  ModeRequest,
  NewWindow,
  WindowDescription,
  WindowEvents,
  WindowStatus,
} from '#shared/messages/windows';
import { currentTime, StackMode } from '#shared/x/connection';
import { NotifyDetail, NotifyMode, type XEvent } from '#shared/x/events';
import { WindowIdentity } from '../applications/window-identity';
import { changeState, fromApplication, stateAtomsOf } from './mode-changer';
import { raise, stayAbove } from './raising';
import { announceStartup, recordActivation } from './startup-notification';
import { StatusReporter } from './status-reporter';
import type { WindowHandle } from './window-handle';
import { matchesRule } from './window-rules';
import { allDesktops, IcccmState, WindowProperties } from './window-properties';

export interface WindowNeighbours {
  readonly surface: WindowEvents;
  readonly hasSync: boolean;
  /** 0 if there is no such window. */
  xidOf(id: number): number;
  leaderOf(window: BridgeWindow): number;
  /** The mapped windows that have a rank, oldest first. */
  ranked(): BridgeWindow[];
  serverTime(): Promise<number>;
}

/** One X window's dealings with the window manager. */
export class BridgeWindow {
  readonly status: StatusReporter;
  readonly managed: boolean;
  mapped = false;
  private readonly properties: WindowProperties;
  private readonly identity: WindowIdentity;
  private description: WindowDescription = {
    title: '',
    appId: '',
    tag: '',
    tagDescription: '',
    parent: 0,
    modal: false,
    decorated: false,
    icon: null,
    gtkApplication: null,
    menu: null,
    followsInput: false,
    isGrouped: false,
    strut: null,
    exportedAt: 0,
    activation: null,
    former: null,
    launch: null,
  };
  private initialState = IcccmState.normal;
  private isKeptAbove = false;
  private urgent = false;
  private seen = false;
  private ping: readonly number[] | null = null;
  private stopStayingAbove: (() => void) | null = null;

  constructor(
    readonly id: number,
    readonly spec: NewWindow,
    readonly handle: WindowHandle,
    private readonly neighbours: WindowNeighbours,
  ) {
    this.managed = spec.traits.managed;
    const { pid } = handle.actor.clients.slot(spec.client);
    this.properties = new WindowProperties(handle, pid);
    this.identity = new WindowIdentity(handle, pid, this.managed);
    this.status = new StatusReporter(handle, this.managed, (status) => this.report(status));
  }

  /** The state that kept its predecessor above or below the others. */
  get formerLayer(): string | undefined {
    return this.description.former?.states.find((name) => /_(ABOVE|BELOW)$/.test(name));
  }

  get hasParent(): boolean {
    return this.description.parent !== 0;
  }

  get exportedAt(): number {
    return this.description.exportedAt;
  }

  private get matchesKeepAbove(): boolean {
    const { keepAbove } = this.handle.actor.config.resources;
    return (
      this.spec.traits.type === 'normal' && keepAbove.some((rule) => matchesRule(rule, this.description))
    );
  }

  /** Until it is mapped, nobody is looking, so the changes are only collected. */
  describe(changes: Partial<WindowDescription>): void {
    const { modal } = this.description;
    this.description = { ...this.description, ...changes };
    if (!this.mapped) return;
    this.write(changes);
    // Surface hears of the mapping only once the window manager has acted.
    if (changes.activation) this.activate(changes.activation);
    if (this.seen && this.managed && ('icon' in changes || 'appId' in changes))
      this.identity.writeIcon(this.description);
    if ((changes.title ?? changes.appId) !== undefined && this.isKeptAbove !== this.matchesKeepAbove)
      changeState(this.handle, (this.isKeptAbove = !this.isKeptAbove), this.handle.atoms._NET_WM_STATE_ABOVE);
    if (modal !== this.description.modal)
      changeState(this.handle, !modal, this.handle.atoms._NET_WM_STATE_MODAL);
  }

  /** Without the selection actor, the source of a drag would get no answer. */
  offerToTakeDrops(): void {
    if (this.spec.traits.takesInput && !this.handle.actor.isAbsent('selection'))
      this.properties.setTakesDrops();
  }

  map(): void {
    const { handle, properties, description } = this;
    const { x, xid } = handle;
    const activation = description.activation?.time
      ? description.activation
      : (description.launch ?? description.activation);
    this.mapped = true;
    this.description = { ...description, activation };
    properties.setOwner();
    properties.setType(this.spec.traits, description.parent !== 0 || description.modal);
    this.offerToTakeDrops();
    this.write(description);
    if (this.managed) this.introduceToWindowManager();
    else if (this.spec.traits.layer === 'bottom' || handle.lockers.locked)
      x.configureWindow(xid, { stackMode: StackMode.below });
    x.mapWindow(xid);
    if (activation && !description.former && this.isCalledUp(activation)) this.activate(activation);
    // After mapping, because KWin paints a new unmanaged window over all others until one is restacked.
    this.stackInLayer();
  }

  requestMode(mode: ModeRequest): void {
    this.status.requestMode(mode);
  }

  minimize(): void {
    const { x, xid, atoms } = this.handle;
    if (this.mapped) x.tellWindowManager(xid, atoms.WM_CHANGE_STATE, [IcccmState.iconic]);
    else this.initialState = IcccmState.iconic;
  }

  activate(activation: Activation): void {
    const { x, xid, atoms, screen } = this.handle;
    const { time, startupId, wanted } = activation;
    if (this.isCalledUp(activation)) return void this.activateNow(activation);
    recordActivation(this.handle, activation);
    if (wanted === 'attention') this.askForAttention();
    else if (screen.supports('_NET_ACTIVE_WINDOW'))
      x.tellWindowManager(xid, atoms._NET_ACTIVE_WINDOW, [fromApplication, time, 0]);
    else this.bringForward(screen.windowManager ? time : currentTime);
    if (startupId) announceStartup(this.handle, 'remove', startupId);
  }

  /** For when no window manager gives it. */
  takeFocus(): void {
    this.handle.x.setInputFocus(this.handle.xid, currentTime);
  }

  /** Grabs, such as those of a window switcher or of our own menus, leave the focus where it is. */
  focusEvent({ type, mode, detail }: XEvent<'FocusIn' | 'FocusOut'>): void {
    const isNoise =
      mode === NotifyMode.grab ||
      mode === NotifyMode.ungrab ||
      detail === NotifyDetail.pointer ||
      detail === NotifyDetail.inferior;
    if (isNoise) return;
    this.status.focusChanged(type === 'FocusIn');
    this.setUrgent(false);
  }

  protocolMessage(data: readonly number[]): void {
    const { atoms } = this.handle;
    const [protocol, , low, high, extended] = data;
    if (protocol === atoms.WM_DELETE_WINDOW) this.neighbours.surface.closeRequested(this.id);
    if (protocol === atoms._NET_WM_SYNC_REQUEST)
      this.status.syncRequested({ low, high, extended: extended === 1 });
    if (protocol !== atoms._NET_WM_PING) return;
    this.ping = data;
    this.neighbours.surface.pinged(this.id);
  }

  answerPing(): void {
    const { x, atoms } = this.handle;
    if (this.ping) x.tellWindowManager(x.root, atoms.WM_PROTOCOLS, this.ping);
    this.ping = null;
  }

  destroy(): void {
    this.status.stop();
    this.identity.close();
    this.stopStayingAbove?.();
    this.handle.x.destroyWindow(this.handle.xid);
  }

  private introduceToWindowManager(): void {
    const { handle, properties } = this;
    const { atoms, screen } = handle;
    const { activation, former, modal } = this.description;
    const states = screen.supports('_NET_WM_STATE') ? [...stateAtomsOf(handle, this.status.wanted)] : [];
    if (modal) states.push(atoms._NET_WM_STATE_MODAL);
    states.push(...(former?.states.map((name) => atoms[name]) ?? []));
    // Xfwm4 takes no notice of the workspace alone.
    if (former?.workspace === allDesktops) states.push(atoms._NET_WM_STATE_STICKY);
    this.isKeptAbove = this.matchesKeepAbove;
    if (this.isKeptAbove && !former) states.push(atoms._NET_WM_STATE_ABOVE);
    properties.setProtocols(this.neighbours.hasSync);
    this.writeHints();
    if (former) properties.setQuiet(true);
    if (typeof former?.workspace === 'number') properties.setWorkspace(former.workspace);
    properties.setStates(this.spec.traits, states);
    const time = activation?.time || (former ? 0 : this.timeOfInput());
    recordActivation(handle, { time, startupId: activation?.startupId ?? null });
    if (!screen.windowManager && handle.lockers.locked) raise(handle, true);
  }

  private stackInLayer(): void {
    const { handle } = this;
    const { layer, rank, type } = this.spec.traits;
    if (!this.managed && layer !== 'bottom') raise(handle, false);
    if (!this.managed && layer === 'aboveParent')
      this.stopStayingAbove = stayAbove(handle, this.neighbours.xidOf(this.description.parent));
    if (rank !== undefined) this.keepRanks(rank);
    // Openbox keeps a dock that wants to be below among the normal windows, and puts a new one above most of them.
    if (type === 'dock' && layer === 'bottom')
      handle.x.configureWindow(handle.xid, { stackMode: StackMode.below });
  }

  /** It has just gone to the very top or bottom, past any that belong nearer to that end. */
  private keepRanks(rank: number): void {
    const { layer } = this.spec.traits;
    const beyond = ({ spec }: BridgeWindow): number =>
      ((spec.traits.rank ?? 0) - rank) * (layer === 'top' ? 1 : -1);
    const passed = this.neighbours
      .ranked()
      .filter((other) => other.spec.traits.layer === layer && beyond(other) > 0);
    for (const { handle } of passed.sort((a, b) => beyond(a) - beyond(b))) {
      if (layer === 'top') raise(handle, false);
      else handle.x.configureWindow(handle.xid, { stackMode: StackMode.below });
    }
  }

  /** Qt asks for the focus for every new window. A server such as foot's never does, however it is called up, and gets 0. */
  private timeOfInput(): number {
    const { followsInput, activation, parent, isGrouped } = this.description;
    const isJudged = activation
      ? !activation.startupId && !this.isCalledUp(activation)
      : parent !== 0 || isGrouped;
    return followsInput && isJudged ? this.handle.actor.clients.slot(this.spec.client).lastActionTime : 0;
  }

  /** As by a second instance of a GTK program. Other window managers take no time to mean now, but KWin refuses it. */
  private isCalledUp({ time, wanted }: Activation): boolean {
    const { confined } = this.handle.actor.clients.slot(this.spec.client);
    return time === 0 && wanted === 'focus' && this.description.isGrouped && !confined;
  }

  private async activateNow(activation: Activation): Promise<void> {
    const time = await this.neighbours.serverTime();
    if (this.neighbours.xidOf(this.id) === this.handle.xid) this.activate({ ...activation, time: time || 1 });
  }

  private writeHints(): void {
    const leader = this.description.isGrouped ? this.neighbours.leaderOf(this) : 0;
    this.properties.setHints(this.spec.traits, this.initialState, this.urgent, leader);
  }

  /** ICCCM's way to activate a window. Mapping it ends the iconic state. */
  private bringForward(time: number): void {
    const { x, xid } = this.handle;
    if (this.mapped) x.mapWindow(xid);
    raise(this.handle, this.managed);
    x.setInputFocus(xid, time);
  }

  private askForAttention(): void {
    const { screen, atoms } = this.handle;
    if (screen.supports('_NET_WM_STATE_DEMANDS_ATTENTION'))
      changeState(this.handle, true, atoms._NET_WM_STATE_DEMANDS_ATTENTION);
    else this.setUrgent(!this.status.focused);
  }

  /** ICCCM's way to ask for attention, which is ours to end. */
  private setUrgent(urgent: boolean): void {
    if (urgent !== this.urgent) {
      this.urgent = urgent;
      this.writeHints();
    }
  }

  private write({
    title,
    appId,
    tag,
    tagDescription,
    parent,
    decorated,
    gtkApplication,
    menu,
    strut,
  }: Partial<WindowDescription>): void {
    const { properties, managed } = this;
    if (title !== undefined && (managed || title)) properties.setTitle(title);
    if (appId !== undefined || gtkApplication) this.identity.writeClass(this.description);
    if (gtkApplication) properties.setGtkApplication(gtkApplication);
    if (menu || (this.seen && menu === null)) properties.setMenu(menu);
    if (tag || tagDescription || (this.seen && (tag ?? tagDescription) !== undefined))
      properties.setRole(this.description.tag, this.description.tagDescription);
    if (strut !== undefined && this.spec.traits.type === 'dock') properties.setStrut(strut);
    if (parent !== undefined) properties.setParent(this.neighbours.xidOf(parent));
    if (decorated !== undefined && managed) properties.setDecorated(decorated);
  }

  private report(status: WindowStatus): void {
    const { activation, launch } = this.description;
    if (!this.seen && this.spec.traits.takesFocus && !this.handle.screen.windowManager) this.takeFocus();
    if (!this.seen && this.managed && this.description.former) this.properties.setQuiet(false);
    for (const startupId of new Set([activation?.startupId, launch?.startupId]))
      if (!this.seen && startupId) announceStartup(this.handle, 'remove', startupId);
    // Finding an icon takes a thread, which should not compete with the window's first frame.
    if (!this.seen && this.spec.traits.takesFocus) this.identity.writeIcon(this.description);
    // Xfwm4 puts a new dock over override-redirect windows too.
    if (!this.seen && this.managed && this.spec.traits.layer === 'top') this.keepRanks(0);
    this.seen = true;
    this.handle.actor.log.debug?.(`window ${this.id} is ${JSON.stringify(status)}`);
    this.neighbours.surface.statusChanged(this.id, status);
  }
}
