/** Builds a request that the `x11` package lacks, field by field. Signed values may go in any field. */
export class XRequest {
  private readonly content: number[];

  /** `detail` is an extension's minor opcode. */
  constructor(opcode: number, detail = 0) {
    this.content = [opcode, detail, 0, 0];
  }

  card8(...values: number[]): this {
    return this.bytes(values);
  }

  card16(...values: number[]): this {
    for (const value of values) this.content.push(value, value >> 8);
    return this;
  }

  card32(...values: number[]): this {
    for (const value of values) this.card16(value, value >> 16);
    return this;
  }

  bytes(bytes: Iterable<number>): this {
    for (const byte of bytes) this.content.push(byte);
    return this;
  }

  /** Pads the request and fills in its length. */
  pack(): Buffer {
    const packet = Buffer.alloc((this.content.length + 3) & ~3);
    packet.set(this.content);
    packet.writeUInt16LE(packet.length / 4, 2);
    return packet;
  }
}
