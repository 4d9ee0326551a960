import { execFileSync } from 'node:child_process';
import { optionOf, settings } from './compiler-tuning';

test('this V8 has each flag that we tune, and what we put back is its default', () => {
  const help = execFileSync(process.execPath, ['--v8-options'], { encoding: 'utf8' });
  const defaults = [...help.matchAll(/default: (\S+)/g)].map(([, option]) => option);
  const usual = settings.map(([flag, , value]) => optionOf(flag, value));
  expect(usual.filter((option) => !defaults.includes(option))).toEqual([]);
});
