import { existsSync, readdirSync, statSync } from 'node:fs';
import type { DmabufSupport } from '#shared/messages/dmabuf';

export type RenderNode = Pick<DmabufSupport, 'device'> & { readonly node: string };

export function renderNodeAt(node: string): RenderNode | null {
  const device = statSync(node, { throwIfNoEntry: false })?.rdev;
  return device === undefined ? null : { device, node };
}

/** The GPU of a server that won't say: the only one that NVIDIA's driver has. Asking EGL would load a driver. */
export function likelyNode(root = ''): RenderNode | null {
  const devices = `${root}/sys/bus/pci/drivers/nvidia`;
  const entriesOf = (folder: string): string[] => (existsSync(folder) ? readdirSync(folder) : []);
  const nodes = entriesOf(devices)
    .flatMap((address) => entriesOf(`${devices}/${address}/drm`))
    .filter((name) => name.startsWith('renderD'));
  return nodes.length === 1 ? renderNodeAt(`${root}/dev/dri/${nodes[0]}`) : null;
}
