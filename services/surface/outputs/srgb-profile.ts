// sRGB as an ICC version 2 display profile: a header, a table of tags, and the tags.
const headerBytes = 128;
const curvePoints = 1024;
const d50 = [0.9642, 1, 0.8249];

/** Four letters, or a big-endian number, for each word. */
function words(...values: (string | number)[]): Buffer {
  const bytes = Buffer.alloc(values.length * 4);
  values.forEach((value, index) =>
    typeof value === 'string' ? bytes.write(value, index * 4) : bytes.writeUInt32BE(value, index * 4),
  );
  return bytes;
}

const fixed = (values: number[]): number[] => values.map((value) => Math.round(value * 0x10000));
const xyz = (...values: number[]): Buffer => words('XYZ ', 0, ...fixed(values));

export function srgbProfile(): Buffer {
  const curve = Buffer.concat([words('curv', 0, curvePoints)], 12 + curvePoints * 2);
  for (let point = 0; point < curvePoints; point++) {
    const level = point / (curvePoints - 1);
    const light = level <= 0.04045 ? level / 12.92 : ((level + 0.055) / 1.055) ** 2.4;
    curve.writeUInt16BE(Math.round(light * 0xffff), 12 + point * 2);
  }
  const tags = Object.entries({
    // The zeros end the name, and leave its Unicode and Macintosh forms empty.
    desc: Buffer.concat([words('desc', 0, 5, 'sRGB')], 96),
    cprt: words('text', 0, 'none', 0),
    wtpt: xyz(...d50),
    // The primaries are adapted to D50.
    rXYZ: xyz(0.43607, 0.22249, 0.01392),
    gXYZ: xyz(0.38515, 0.71687, 0.09708),
    bXYZ: xyz(0.14307, 0.06061, 0.7141),
    rTRC: curve,
    gTRC: curve,
    bTRC: curve,
  });
  let size = headerBytes + 4 + tags.length * 12;
  const table = tags.flatMap(([name, { length }]) => [name, (size += length) - length, length]);
  const header = Buffer.alloc(headerBytes);
  words(size, 0, 0x02100000, 'mntr', 'RGB ', 'XYZ ', 0, 0, 0, 'acsp').copy(header);
  words(...fixed(d50)).copy(header, 68);
  return Buffer.concat([header, words(tags.length, ...table), ...tags.map(([, data]) => data)]);
}
