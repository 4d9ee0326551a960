import type { IdleCommands, MonitorScale, Resources } from '#shared/config';
import type { ResourceDatabase } from './resource-database';
import type { ResourceName } from './resource-names';

export const scaleRange = { least: 0.25, most: 16 };

/** In fractional-scale's steps of 1/120, or null if the text is no number in range. */
export function parseScale(text: string): number | null {
  const scale = Number(text.replace(',', '.'));
  return scale >= scaleRange.least && scale <= scaleRange.most ? Math.round(scale * 120) / 120 : null;
}

const ximStyles = ['overTheSpot', 'offTheSpot', 'rootWindow', 'onTheSpot'] as const;
const wmProtocols = ['netWmPing'] as const;
/** Chromium's title for it, and Firefox's. */
const pictureInPicture = 'title:Picture?in?picture';

const idleSeconds = { least: 0.1, usual: 60, most: 86_400 };

/** Gives the resources their types. A bad value is reported and left out. */
export function readResources(
  database: Pick<ResourceDatabase, 'get'>,
  warn: (message: string) => void,
): Resources {
  /** A list from `allowed`, all of which is the default. */
  function choices<Choice extends string>(name: ResourceName, allowed: readonly Choice[]): readonly Choice[] {
    const words = database
      .get(name)
      ?.split(/[\s,]+/)
      .filter(Boolean);
    if (!words) return allowed;
    return words.flatMap((word) => {
      const choice = allowed.find((known) => known.toLowerCase() === word.toLowerCase());
      if (!choice) warn(`the resource ${name} has "${word}", but allows only ${allowed.join(', ')}`);
      return choice ?? [];
    });
  }

  function intervalSeconds(): number {
    const { least, usual, most } = idleSeconds;
    const text = database.get('idleCommandInterval');
    if (!text) return usual;
    // "1,000" could be either of two numbers.
    const seconds = /^\d*([.,]\d\d?)?$/.test(text) ? Number(text.replace(',', '.')) : NaN;
    if (seconds >= least && seconds <= most) return seconds;
    warn(`the resource idleCommandInterval has "${text}", but allows only seconds from ${least} to ${most}`);
    return usual;
  }

  /** Whoever sets it at all most likely wants them off, so a slip must not leave them on. */
  function privilegedProtocols(): Resources['privilegedProtocols'] {
    const text = database.get('privilegedProtocols')?.trim();
    if (!text || /^(true|on|yes|1)$/i.test(text)) return 'true';
    if (/^containers$/i.test(text)) return 'containers';
    if (!/^(false|off|no|0)$/i.test(text))
      warn(
        `the resource privilegedProtocols has "${text}", but allows only true, false or containers; it counts as false`,
      );
    return 'false';
  }

  function idleCommands(): IdleCommands | null {
    const commands = {
      inhibit: database.get('idleInhibitCommand') || null,
      interval: database.get('idleIntervalCommand') || null,
      deinhibit: database.get('idleDeinhibitCommand') || null,
      intervalSeconds: intervalSeconds(),
    };
    return (commands.inhibit ?? commands.interval ?? commands.deinhibit) ? commands : null;
  }

  function monitorScales(): MonitorScale[] {
    const text = database.get('monitorScales')?.replace(/\s*=\s*/g, '=') ?? '';
    // A comma before a bare number is a decimal one.
    const entries = text
      .split(/;|,(?!\d+(?:[,;\s]|$))|(?<==[\d.,]*\d)\s+(?=[^,;]*=)/)
      .map((entry) => entry.trim());
    return entries.filter(Boolean).flatMap((entry) => {
      const [, name, number = ''] = /^([^="]+)=(.*)$/.exec(entry) ?? [];
      const scale = parseScale(number);
      if (scale) return { name, scale };
      const { least, most } = scaleRange;
      warn(
        `the resource monitorScales has "${entry}", but allows only a monitor's name, "=" and a number from ${least} to ${most}`,
      );
      return [];
    });
  }

  const styles = choices('ximStyles', ximStyles);
  return {
    ximFont: database.get('ximFont') || null,
    ximStyles: styles.length > 0 ? styles : ximStyles,
    keepAbove: (database.get('keepAbove') ?? pictureInPicture)
      .split(/[,\n]/)
      .flatMap((rule) => rule.trim() || []),
    wmProtocols: choices('wmProtocols', wmProtocols),
    privilegedProtocols: privilegedProtocols(),
    idleCommands: idleCommands(),
    monitorScales: monitorScales(),
  };
}
