import type { Actor } from '#shared/actor/actor';
import { link } from '#shared/actor/messaging';
import type { Config } from '#shared/config';
import { interactions, type Interactions } from '#shared/messages/interaction';
import { rendering, type Rendering, type RenderResults } from '#shared/messages/rendering';
import { scenesToInput, scenesToSelection, type WindowScenes } from '#shared/messages/window-scene';
import { windows, type WindowRequests } from '#shared/messages/windows';
import type { WaylandHost } from '#shared/wayland/wayland-host';
import type { ClientId, Handle } from '#shared/wire/ref';
import type { ClientBuffer } from './buffers/client-buffer';
import type { Surface, SurfaceContext } from './core/surface';
import { ScreenState } from './outputs/screen-state';
import { Outputs } from './outputs/output';
import { Scales } from './outputs/scales';
import { Signal } from '#shared/signal';
import type { FrameScheduler } from './scene/frame-scheduler';
import { Launches } from './shell/launches';
import { Places } from './shell/places';
import type { SurfaceWindow, WindowContext } from './window/surface-window';
import type { XWindow } from './window/x-window';

/**
 * What this service's protocols share: the other actors, and the things that those name by number. The layers below
 * them (buffers, core, scene and window) each declare the part that they use, and don't import this.
 */
export class Context implements SurfaceContext, WindowContext {
  readonly actor: Actor;
  readonly config: Config;
  readonly screen: ScreenState;
  readonly outputs: Outputs;
  readonly scales: Scales;
  readonly renderer: Rendering;
  readonly bridge: WindowRequests;
  readonly input: Interactions;
  readonly launches: Launches;
  readonly places: Places;
  readonly sceneWatchers: readonly WindowScenes[];

  readonly buffers = new Map<Handle, ClientBuffer>();
  readonly scenes = new Map<number, FrameScheduler>();
  readonly windows = new Map<number, XWindow>();
  readonly windowsByXid = new Map<number, XWindow>();
  readonly bufferCommitting = new Signal<[Surface, ClientBuffer]>();
  readonly windowChanged = new Signal<[SurfaceWindow]>();
  /** Each renderer says what it can read. */
  readonly rendererReady = new Signal<Parameters<RenderResults['rendererReady']>>();
  readonly imported = new Signal<Parameters<RenderResults['imported']>>();
  rendererGeneration = 1;
  private readonly focusedWindows = new Set<SurfaceWindow>();
  private readonly shownWindows = new Set<SurfaceWindow>();
  private lastId = 0;

  constructor(readonly host: WaylandHost) {
    const actor = (this.actor = host.actor);
    this.config = actor.config;
    this.screen = new ScreenState(actor.config);
    this.outputs = new Outputs(host, this.screen);
    this.scales = new Scales(this.screen);
    this.renderer = link(actor, rendering);
    this.bridge = link(actor, windows);
    this.launches = new Launches(host, this.bridge);
    this.places = new Places(host);
    this.input = link(actor, interactions);
    this.sceneWatchers = [link(actor, scenesToInput), link(actor, scenesToSelection)];
    this.windowChanged.listen((window) => {
      if (window.status?.focused) this.focusedWindows.add(window);
      else this.focusedWindows.delete(window);
      if (window.status) this.shownWindows.add(window);
      else this.shownWindows.delete(window);
    });
    actor.gauge('buffers', () => this.buffers.size);
    actor.gauge('scenes', () => this.scenes.size);
    actor.gauge('windows', () => this.windows.size + this.windowsByXid.size);
  }

  hasFocus(client: ClientId): boolean {
    return [...this.focusedWindows].some(({ surface }) => surface.clientId === client);
  }

  hasWindow(client: ClientId): boolean {
    return [...this.shownWindows].some(({ surface }) => surface.clientId === client);
  }

  /** For a scene, a window or an image. */
  nextId(): number {
    return ++this.lastId;
  }
}
