import { until } from '#test/harness/index';

export const openHandles = (manager) =>
  manager
    .all('toplevel')
    .map(({ toplevel }) => toplevel)
    .filter((handle) => handle.last('done') && !handle.last('closed'));

export const handleTitled = (manager, title: string) =>
  until(() => openHandles(manager).find((handle) => handle.last('title')?.title === title));

export function statesOf(handle) {
  const bytes = Buffer.from(handle.last('state').state);
  return Array.from({ length: bytes.length / 4 }, (_, index) => bytes.readUInt32LE(index * 4));
}
