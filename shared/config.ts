/** Everything that the user chose, read by the supervisor and handed to each actor. */
export interface Config {
  /** `-attach` changes it. Empty until there has been one. */
  readonly display: string;
  /** Whether to go on without a display when X ends. */
  readonly persist: boolean;
  /** Where the user started us, for commands with relative paths. */
  readonly startDirectory: string | null;
  readonly runtimeDirectory: string;
  readonly testProtocol: boolean;
  /** `WAYLAND_DEBUG` */
  readonly traceWire: boolean;
  /** `SYNCHRONIZE` */
  readonly synchronize: boolean;
  /** `GLOBAL_SCALE` */
  readonly globalScale: number | null;
  /** `OUTPUT_SCALE` */
  readonly outputScale: number | null;
  /** `USE_BUILTIN_RESIZE` */
  readonly builtInResize: boolean;
  /** The opposite of `DISABLE_FRAME_SYNCHRONIZATION` */
  readonly frameSynchronization: boolean;
  /** `DEBUG_REFRESH_PREDICTION` */
  readonly alwaysPredictRefresh: boolean;
  /** `DIRECT_STATE_CHANGES` */
  readonly directStateChanges: boolean;
  /** `APPLY_STATE_WORKAROUND` */
  readonly stateWorkaround: boolean;
  /** The XIM server that `XMODIFIERS` names. */
  readonly inputMethod: string | null;
  /** `LC_CTYPE` without its encoding, as input methods want it. */
  readonly locale: string;
  /** `SIGHUP` replaces these under running actors, so read them when they are needed. */
  readonly resources: Resources;
  readonly renderer: RendererChoice;
}

export type RendererName = 'picture' | 'egl';

/** The settings that `SIGHUP` reads again. */
export interface RendererChoice {
  readonly name: RendererName;
  readonly chosenBy: 'default' | 'variable' | 'resource';
  /** `RENDER_VISUAL` */
  readonly visual: number | null;
  /** DRM modifiers to offer with every format. */
  readonly additionalModifiers: readonly bigint[];
}

export type XimStyle = 'overTheSpot' | 'offTheSpot' | 'rootWindow' | 'onTheSpot';

/** The settings that come from X resources. */
export interface Resources {
  readonly ximFont: string | null;
  readonly ximStyles: readonly XimStyle[];
  /** Patterns for app ids, and after `title:` for titles. */
  readonly keepAbove: readonly string[];
  readonly wmProtocols: readonly 'netWmPing'[];
  /** Whether unconfined clients get the globals that watch or drive the desktop. With `containers`, a PID namespace doesn't confine. */
  readonly privilegedProtocols: 'true' | 'false' | 'containers';
  /** Null if there are none, and X's screen saver is to be suspended instead. */
  readonly idleCommands: IdleCommands | null;
  readonly monitorScales: readonly MonitorScale[];
}

export interface MonitorScale {
  /** RandR's, in any letter case. */
  readonly name: string;
  readonly scale: number;
}

/** Shell commands. */
export interface IdleCommands {
  readonly inhibit: string | null;
  readonly interval: string | null;
  readonly deinhibit: string | null;
  readonly intervalSeconds: number;
}
