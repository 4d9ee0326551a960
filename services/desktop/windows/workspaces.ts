import {
  ExtWorkspaceGroupHandleV1,
  ExtWorkspaceHandleV1,
  ExtWorkspaceHandleV1State as State,
  ExtWorkspaceHandleV1WorkspaceCapabilities as Capability,
  ExtWorkspaceManagerV1,
} from '#protocols/ext-workspace-v1';
import type { NewId } from '#shared/wayland/resource';
import type { WaylandHost } from '#shared/wayland/wayland-host';
import { currentTime } from '#shared/x/connection';
import { OutputPresence, type Outputs } from '../outputs';
import type { DesktopObserver, DesktopState, Ewmh } from './ewmh';

// The protocol has requests ignored unless their capability is announced. Ours is only to activate a workspace.

class Group extends ExtWorkspaceGroupHandleV1 {
  createWorkspace(): void {}
}

class Workspace extends ExtWorkspaceHandleV1 {
  private toldName: string | null = null;
  private toldState: number | null = null;

  constructor(
    id: NewId,
    private readonly onActivate: (workspace: Workspace) => void,
  ) {
    super(id);
  }

  activate(): void {
    this.onActivate(this);
  }

  deactivate(): void {}

  assign(): void {}

  remove(): void {}

  /** Returns whether there was news. */
  describe(name: string, state: number): boolean {
    const { toldName, toldState } = this;
    if (name !== toldName) this.sendName((this.toldName = name));
    if (state !== toldState) this.sendState((this.toldState = state));
    return name !== toldName || state !== toldState;
  }
}

/** EWMH's desktops span all monitors, so they make one group. */
class Manager extends ExtWorkspaceManagerV1 implements DesktopObserver {
  private readonly group = new Group(this.childId());
  private readonly presence: OutputPresence;
  private readonly workspaces: Workspace[] = [];
  private chosen: Workspace | null = null;
  private hasNews = true;

  constructor(
    id: NewId,
    private readonly ewmh: Ewmh,
    outputs: Outputs,
  ) {
    super(id);
    this.presence = new OutputPresence(outputs, this.group);
    this.sendWorkspaceGroup(this.group);
    this.group.sendCapabilities(0);
    ewmh.add(this);
  }

  commit(): void {
    const { x, atoms } = this.ewmh;
    const index = this.chosen ? this.workspaces.indexOf(this.chosen) : -1;
    if (index >= 0) this.ewmh.ask(x.root, atoms._NET_CURRENT_DESKTOP, [index, currentTime]);
    this.chosen = null;
  }

  stop(): void {
    this.sendFinished();
  }

  desktopChanged({ workspaceNames, currentWorkspace, tasks }: DesktopState): void {
    if (this.presence.update(() => true)) this.hasNews = true;
    for (const workspace of this.workspaces.splice(workspaceNames.length)) this.drop(workspace);
    workspaceNames.forEach((name, index) => {
      const urgent = tasks.some((task) => task.urgent && task.workspace === index);
      const state = (index === currentWorkspace ? State.active : 0) | (urgent ? State.urgent : 0);
      if ((this.workspaces[index] ??= this.create(index)).describe(name, state)) this.hasNews = true;
    });
    if (this.hasNews) this.sendDone();
    this.hasNews = false;
  }

  protected override cleanUp(): void {
    this.ewmh.remove(this);
  }

  private create(index: number): Workspace {
    const workspace = new Workspace(this.childId(), (chosen) => (this.chosen = chosen));
    this.sendWorkspace(workspace);
    workspace.sendCoordinates(Uint32Array.of(index));
    workspace.sendCapabilities(Capability.activate);
    this.group.sendWorkspaceEnter(workspace);
    return workspace;
  }

  private drop(workspace: Workspace): void {
    if (workspace.alive) this.group.sendWorkspaceLeave(workspace);
    workspace.sendRemoved();
    this.hasNews = true;
  }
}

export function offerWorkspaces(host: WaylandHost, ewmh: Ewmh, outputs: Outputs): void {
  host.offer(Manager, (id) => new Manager(id, ewmh, outputs));
}
