import type { Resources } from '#shared/config';
import type { ResourceDatabase } from './resource-database';

const ximStyles = ['overTheSpot', 'offTheSpot', 'rootWindow', 'onTheSpot'] as const;
const wmProtocols = ['netWmPing'] as const;

/** Gives the resources their types. A bad value is reported and left out. */
export function readResources(
  database: Pick<ResourceDatabase, 'get'>,
  warn: (message: string) => void,
): Resources {
  /** A list from `allowed`, all of which is the default. */
  function choices<Choice extends string>(name: string, allowed: readonly Choice[]): readonly Choice[] {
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

  const styles = choices('ximStyles', ximStyles);
  return {
    ximFont: database.get('ximFont') || null,
    ximStyles: styles.length > 0 ? styles : ximStyles,
    wmProtocols: choices('wmProtocols', wmProtocols),
  };
}
