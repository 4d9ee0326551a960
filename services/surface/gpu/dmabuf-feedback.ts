import { closeSync, writeSync } from 'node:fs';
import { ZwpLinuxDmabufFeedbackV1 } from '#protocols/linux-dmabuf-v1';
import { system } from '#shared/native/system';
import type { NewId } from '#shared/wayland/resource';
import type { Surface } from '../core/surface';

const entryBytes = 16;
/** An event has room for 4096 bytes. */
const indicesPerEvent = 2000;

/** What clients may use. */
export interface DmabufOffer {
  readonly device: number;
  readonly pairs: readonly { readonly format: number; readonly modifier: bigint }[];
}

function createTable({ pairs }: DmabufOffer): number {
  const table = Buffer.alloc(pairs.length * entryBytes);
  pairs.forEach(({ format, modifier }, index) => {
    table.writeUInt32LE(format, index * entryBytes);
    table.writeBigUInt64LE(modifier, index * entryBytes + 8);
  });
  const fd = system.createMemoryFile('dmabuf-formats');
  try {
    writeSync(fd, table, 0, table.length, 0);
    system.sealMemoryFile(fd);
  } catch (error) {
    closeSync(fd);
    throw error;
  }
  return fd;
}

/** X decides what is scanned out, so every surface gets the same single tranche. */
export class Feedback extends ZwpLinuxDmabufFeedbackV1 {
  constructor(
    id: NewId,
    private readonly all: Set<Feedback>,
    private readonly surface: Surface | null,
  ) {
    super(id);
    all.add(this);
  }

  announce(offer: DmabufOffer): void {
    if (this.surface?.alive === false) return;
    const device = new Uint8Array(BigUint64Array.of(BigInt(offer.device)).buffer);
    const indices = Uint16Array.from(offer.pairs.keys());
    this.sendFormatTable(createTable(offer), offer.pairs.length * entryBytes);
    this.sendMainDevice(device);
    this.sendTrancheTargetDevice(device);
    this.sendTrancheFlags(0);
    for (let at = 0; at < indices.length; at += indicesPerEvent)
      this.sendTrancheFormats(new Uint8Array(indices.slice(at, at + indicesPerEvent).buffer));
    this.sendTrancheDone();
    this.sendDone();
  }

  protected override cleanUp(): void {
    this.all.delete(this);
  }
}
