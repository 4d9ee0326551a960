import type { Config, RendererName } from '#shared/config';
import type { WindowManager } from '#shared/x/window-manager';
import type { DesktopSurvey } from './desktop-survey';
import { featuresOf } from './features';
import type { FrameResult } from './frame-trials';
import { shortScale } from './monitor-rows';
import type { Trial } from './trial';

export interface Findings {
  readonly config: Config;
  /** About the resources. */
  readonly warnings: readonly string[];
  readonly desktop: DesktopSurvey;
  readonly trials: Readonly<Record<RendererName, Trial>>;
  /** Empty without `-frames`. */
  readonly frames: readonly FrameResult[];
  readonly monitors: readonly Row[];
  readonly look: readonly Row[];
  readonly service: readonly Row[];
}

export type Row = readonly [label: string, value: string];

function section(heading: string, rows: readonly Row[]): string[] {
  return rows.length === 0
    ? []
    : [heading, ...rows.map(([label, value]) => `  ${label.padEnd(24)}${value}`), ''];
}

function nameOf(windowManager: WindowManager | null): string {
  if (!windowManager) return 'none';
  return windowManager.checkWindow ? windowManager.name || 'one without a name' : 'one without EWMH';
}

function desktopRows({ config, desktop: { windowManager, composited, inputMethods } }: Findings): Row[] {
  return [
    ['Display', config.display],
    ['Window manager', nameOf(windowManager)],
    ['Compositing manager', composited ? 'running' : 'none'],
    ['XIM servers', inputMethods.join(', ') || 'none'],
  ];
}

function rendererRows({ config, trials, warnings }: Findings): Row[] {
  const verdicts = Object.entries(trials).map(([name, { globals, complaints }]): Row => {
    const problems = complaints.filter((complaint) => !warnings.includes(complaint)).join('; ');
    const verdict = globals ? problems || 'works' : `does not start: ${problems}`;
    return [name === config.renderer.name ? `${name} (chosen)` : name, verdict];
  });
  const { name: chosen, chosenBy } = config.renderer;
  const reasons = {
    default: 'default: nothing names a renderer',
    variable: 'RENDERER',
    resource: 'the resource renderer',
  };
  const { drawsWith } = trials[chosen];
  return [
    ...verdicts,
    ['Chosen by', reasons[chosenBy]],
    ...(drawsWith ? [['Draws with', drawsWith] as const] : []),
  ];
}

function resourceRows({ resources, renderer }: Config): Row[] {
  const { ximFont, ximStyles, wmProtocols, idleCommands } = resources;
  const values = {
    monitorScales: resources.monitorScales
      .map(({ name, scale }) => `${name}=${shortScale(scale)}`)
      .join(', '),
    ximFont,
    ximStyles: ximStyles.join(', '),
    keepAbove: resources.keepAbove.join(', '),
    wmProtocols: wmProtocols.join(', '),
    privilegedProtocols: resources.privilegedProtocols === 'true' ? null : resources.privilegedProtocols,
    idleInhibitCommand: idleCommands?.inhibit,
    idleIntervalCommand: idleCommands?.interval,
    idleDeinhibitCommand: idleCommands?.deinhibit,
    idleCommandInterval: idleCommands?.intervalSeconds.toString(),
    additionalModifiers: renderer.additionalModifiers.map((code) => `0x${code.toString(16)}`).join(', '),
  };
  return Object.entries(values).flatMap(([name, value]) => (value ? [[name, value] as const] : []));
}

export function reportOf(findings: Findings): string[] {
  const { config, desktop, trials, warnings } = findings;
  const { globals } = trials[config.renderer.name];
  const features = globals ? featuresOf(desktop, config, globals) : [];
  return [
    ...section('Desktop', desktopRows(findings)),
    ...section('Monitors', findings.monitors),
    ...section(
      'X extensions',
      [...desktop.extensions].map(([name, version]) => [name, version?.join('.') ?? 'missing']),
    ),
    ...section('Renderers', rendererRows(findings)),
    ...section(
      'Features',
      features.map(([name, obstacle]) => [name, obstacle ? `off: ${obstacle}` : 'on']),
    ),
    ...section(
      'Frames',
      findings.frames.map(({ label, verdict }) => [label, verdict]),
    ),
    ...section('Look', findings.look),
    ...section('Service', findings.service),
    ...section('Resources', [...resourceRows(config), ...warnings.map((text): Row => ['Ignored', text])]),
    globals ? '12to11 can run here.' : '12to11 cannot run here.',
  ];
}
