const header = Buffer.from([0, 255, 255, 255, 255, 255, 255, 0]);
const descriptorOffsets = [54, 72, 90, 108];
const nameDescriptor = 0xfc;

export interface MonitorIdentity {
  readonly make: string;
  readonly model: string;
}

export const unknownMonitor: MonitorIdentity = { make: 'unknown', model: 'unknown' };

/** The maker's three-letter code, and the monitor's name or else its product number. */
export function identityOf(edid: Buffer): MonitorIdentity {
  if (edid.length < 128 || !edid.subarray(0, 8).equals(header)) return unknownMonitor;
  const letters = [10, 5, 0].map((shift) => 64 + ((edid.readUInt16BE(8) >> shift) & 31));
  const at = descriptorOffsets.find((offset) => edid.readUInt32BE(offset) === nameDescriptor);
  const name =
    at &&
    edid
      .toString('latin1', at + 5, at + 18)
      .split(/[^ -~]/)[0]
      .trim();
  return {
    make: String.fromCharCode(...letters),
    model: name || `0x${edid.readUInt16LE(10).toString(16).padStart(4, '0')}`,
  };
}
