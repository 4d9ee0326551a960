import { createHash } from 'node:crypto';
import { closeSync } from 'node:fs';
import { Socket } from 'node:net';
import { system } from '#shared/native/system';
import { onCleanUp, type Desktop } from '#test/harness/index';

/** Bytes that never repeat, so a lost or doubled chunk shows. */
export function noise(size: number) {
  return createHash('shake128', { outputLength: size }).update(String(size)).digest();
}

/** Short enough for a failure's report. */
export function fingerprint(bytes: Buffer) {
  return `${bytes.length} bytes, ${createHash('sha1').update(bytes).digest('hex')}`;
}

function pipeEnd(fd: number, direction: 'readable' | 'writable') {
  const stream = new Socket({ fd, readable: false, writable: false, [direction]: true }).on(
    'error',
    () => {},
  );
  onCleanUp(() => stream.destroy());
  return stream;
}

/** Asks an offer for a type. The stream is not read until the test does so. */
export function openPaste(offer, mimeType: string) {
  const { readFd, writeFd } = system.createPipe();
  offer.receive(mimeType, writeFd);
  closeSync(writeFd);
  return pipeEnd(readFd, 'readable');
}

export async function readAll(stream) {
  return Buffer.concat(await stream.toArray());
}

export function paste(offer, mimeType: string) {
  return readAll(openPaste(offer, mimeType));
}

export function typesOf(offer) {
  return offer.all('offer').map(({ mime_type }) => mime_type);
}

const dataControl = { createSource: 'create_data_source', getDevice: 'get_data_device', serial: [] };

export const protocols = {
  wl_data_device_manager: { ...dataControl, serial: [0] },
  zwp_primary_selection_device_manager_v1: {
    createSource: 'create_source',
    getDevice: 'get_device',
    serial: [0],
  },
  zwlr_data_control_manager_v1: dataControl,
  ext_data_control_manager_v1: dataControl,
};

/** By type: the data, or a function that gets the stream to write it to. */
export type Forms = Record<string, string | Buffer | ((stream: Socket) => void)>;

/** A client with a device of one of the selection protocols. */
export async function connectDataClient(
  desktop: Desktop,
  protocol = 'wl_data_device_manager',
  version?: number,
) {
  const { createSource, getDevice, serial } = protocols[protocol];
  const client = await desktop.connect();
  const manager = client.bind(protocol, version);
  const device = manager[getDevice](client.global('wl_seat'));
  await client.roundtrip();

  const makeSource = (forms: Forms) => {
    const source = manager[createSource]();
    for (const mimeType of Object.keys(forms)) source.offer(mimeType);
    return source.on('send', ({ mime_type, fd }) => {
      const [stream, form] = [pipeEnd(client.takeFd(fd), 'writable'), forms[mime_type]];
      if (typeof form === 'function') form(stream);
      else stream.end(form, () => stream.destroy());
    });
  };
  return {
    client,
    manager,
    device,
    makeSource,
    async copy(forms: Forms | null, request = 'set_selection') {
      const source = forms && makeSource(forms);
      device[request](source, ...serial);
      await client.roundtrip();
      return source;
    },
    /** Waits for the current offer to have that type. */
    offerOf(mimeType: string, event = 'selection') {
      return client.until(() => {
        const offer = device.last(event)?.id;
        return offer && typesOf(offer).includes(mimeType) && offer;
      }, `an offer of ${mimeType}`);
    },
    emptied: (event = 'selection') => client.until(() => device.last(event).id === null, 'no selection'),
  };
}
