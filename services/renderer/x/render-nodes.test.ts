import { mkdirSync } from 'node:fs';
import { temporaryDirectory } from '#test/harness/index';
import { likelyNode } from './render-nodes';

test("a server that hides its GPU is taken to use NVIDIA's, if there is exactly one", () => {
  const root = temporaryDirectory();
  const plugIn = (driver, address, node) =>
    [`sys/bus/pci/drivers/${driver}/${address}/drm/${node}`, `dev/dri/${node}`].forEach((path) =>
      mkdirSync(`${root}/${path}`, { recursive: true }),
    );
  plugIn('i915', '0000:00:02.0', 'renderD128');
  expect(likelyNode(root)).toBeNull();
  plugIn('nvidia', '0000:01:00.0', 'renderD129');
  expect(likelyNode(root).node).toBe(`${root}/dev/dri/renderD129`);
  plugIn('nvidia', '0000:02:00.0', 'renderD130');
  expect(likelyNode(root)).toBeNull();
});
