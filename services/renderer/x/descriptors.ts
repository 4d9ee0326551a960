import { ftruncateSync } from 'node:fs';
import { system } from '#shared/native/system';
import type { XLink } from './link';

/** Proxies such as ssh pass on the server's list of extensions, but no descriptors, so only trying MIT-SHM tells. */
export function canShareMemory(link: XLink): boolean {
  const { xcb, facts } = link;
  const version = facts.local && xcb.extension('MIT-SHM') ? xcb.awaitReply(xcb.shm_query_version()) : null;
  if (!version || (version.readUInt16LE(8) === 1 && version.readUInt16LE(10) < 2)) return false;
  return link.accepts(() => {
    const fd = system.createMemoryFile('probe');
    const segment = xcb.generateId();
    ftruncateSync(fd, 4096);
    xcb.shm_attach_fd(segment, fd, 1);
    xcb.shm_detach(segment);
  });
}

/** A reply whose descriptor was lost on the way would end the connection. */
export function passesDescriptors(link: XLink): boolean {
  return link.facts.local && (!link.xcb.extension('MIT-SHM') || canShareMemory(link));
}
