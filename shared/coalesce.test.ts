import { coalesce } from './coalesce';

test('calls during a run share the next one, which follows even a failure', async () => {
  const runs = [];
  const call = coalesce(() => new Promise((resolve, reject) => runs.push({ resolve, reject })));
  const first = [call(), call()];
  await Promise.resolve();
  const second = [call(), call()];
  await Promise.resolve();
  expect(runs).toHaveLength(1);
  runs[0].reject(new Error('first'));
  for (const promise of first) await expect(promise).rejects.toThrow('first');
  runs[1].resolve('second');
  expect([await Promise.all(second), runs.length]).toEqual([['second', 'second'], 2]);
});
