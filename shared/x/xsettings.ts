enum SettingType {
  integer,
  string,
  colour,
}

export type XSettings = ReadonlyMap<string, number | string>;

/** The integers and strings of an `_XSETTINGS_SETTINGS` property, as far as it is well formed. */
export function parseXSettings(data: Buffer): XSettings {
  const settings = new Map<string, number | string>();
  const bigEndian = data[0] === 1;
  const read = (at: number, bytes: number): number =>
    bigEndian ? data.readUIntBE(at, bytes) : data.readUIntLE(at, bytes);
  const padded = (length: number): number => Math.ceil(length / 4) * 4;
  for (let at = 12, left = data.length >= 12 ? read(8, 4) : 0; left > 0 && at + 4 <= data.length; left--) {
    const type: SettingType = data[at];
    const nameLength = read(at + 2, 2);
    // The name is followed by the serial of its last change.
    const valueAt = at + 4 + padded(nameLength) + 4;
    if (valueAt + 4 > data.length || !(type in SettingType)) break;
    const name = data.toString('latin1', at + 4, at + 4 + nameLength);
    if (type === SettingType.integer) settings.set(name, read(valueAt, 4) | 0);
    if (type === SettingType.string)
      settings.set(name, data.toString('utf8', valueAt + 4, valueAt + 4 + read(valueAt, 4)));
    at =
      valueAt +
      4 +
      (type === SettingType.string ? padded(read(valueAt, 4)) : type === SettingType.colour ? 4 : 0);
  }
  return settings;
}
