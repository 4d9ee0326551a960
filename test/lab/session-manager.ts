import { createServer, type Socket } from 'node:net';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { onCleanUp } from '#test/harness/lifetime';
import { temporaryDirectory } from '#test/harness/program';

const [ice, xsmp] = [0, 1];
const heardNames = { 5: 'InteractRequest', 7: 'InteractDone', 8: 'SaveYourselfDone', 11: 'CloseConnection' };
const opcodes = { SaveYourself: 3, Interact: 6, Die: 9, ShutdownCancelled: 10 };

/** The manager's side of ICE and XSMP for one client, without authentication, on a little-endian machine. */
export class SessionManager {
  readonly address: string;
  readonly heard: string[] = [];
  /** Each property's first value. */
  readonly properties: Record<string, string> = {};
  socket: Socket | null = null;

  constructor({ hangs = false } = {}) {
    const path = join(temporaryDirectory(), 'ice');
    this.address = `unix/${hostname()}:${path}`;
    const server = createServer((socket) => {
      this.socket = socket.on('error', () => {});
      onCleanUp(() => socket.destroy());
      let input = Buffer.alloc(0);
      socket.on('data', (bytes) => {
        input = Buffer.concat([input, bytes]);
        for (
          let size;
          !hangs && input.length >= 8 && input.length >= (size = 8 + 8 * input.readUInt32LE(4));
        ) {
          this.hear(input.subarray(0, size));
          input = input.subarray(size);
        }
      });
    }).listen(path);
    onCleanUp(() => void server.close());
  }

  say(name: keyof typeof opcodes, body: number[] = []) {
    this.write(xsmp, opcodes[name], body);
  }

  saveYourself({ shutdown = true, interact = true } = {}) {
    this.say('SaveYourself', [0, Number(shutdown), interact ? 2 : 0]);
  }

  private write(major: number, minor: number, body: number[] = [], detail = 0) {
    const units = Math.ceil(body.length / 8);
    const message = Buffer.alloc(8 + 8 * units);
    message.set([major, minor, 0, detail, units, 0, 0, 0, ...body]);
    this.socket.write(message);
  }

  private hear(message: Buffer) {
    const [major, minor, flag] = message;
    const noVendor = new Array(8).fill(0);
    if (major === ice) {
      // ByteOrder, ConnectionSetup and ProtocolSetup.
      if (minor === 1) this.write(ice, 1);
      if (minor === 2) this.write(ice, 6, noVendor);
      if (minor === 7) this.write(ice, 8, noVendor, xsmp);
    } else if (minor === 1) this.write(xsmp, 2, [1, 0, 0, 0, 49]);
    else if (minor === 12) this.setProperty(message.subarray(16));
    else this.heard.push(minor === 7 && flag ? 'InteractDone cancel' : heardNames[minor]);
  }

  private setProperty(bytes: Buffer) {
    const take = (skip = 0) => {
      const end = 4 + bytes.readUInt32LE();
      const text = bytes.toString('latin1', 4, end);
      bytes = bytes.subarray(8 * Math.ceil(end / 8) + skip);
      return text;
    };
    const [name, , value] = [take(), take(8), take()];
    this.properties[name] = value;
  }
}
