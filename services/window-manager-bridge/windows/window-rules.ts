import type { WindowDescription } from '#shared/messages/windows';

/** Whether all of `text` fits a pattern with `*` and `?`. A regular expression could backtrack for ages on a client's title. */
function fits(pattern: readonly string[], text: readonly string[]): boolean {
  let [at, star, resumeAt] = [0, -1, 0];
  for (let index = 0; index < text.length;) {
    if (pattern[at] === '*') [star, resumeAt] = [at++, index];
    else if (pattern[at] === '?' || pattern[at] === text[index]) [at, index] = [at + 1, index + 1];
    else if (star >= 0) [at, index] = [star + 1, ++resumeAt];
    else return false;
  }
  return pattern.slice(at).every((character) => character === '*');
}

/** A rule is a pattern for the app id, or after `title:` for the title. Letter case doesn't count. */
export function matchesRule(
  rule: string,
  { appId, title }: Pick<WindowDescription, 'appId' | 'title'>,
): boolean {
  const pattern = rule.replace(/^title\s*:\s*/i, '');
  return fits([...pattern.toLowerCase()], [...(pattern === rule ? appId : title).toLowerCase()]);
}
