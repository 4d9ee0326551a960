import type { Codec } from '#shared/actor/channel';
import { yuvCoefficients } from '#shared/color-representation';
import { rect } from '#shared/geometry/rect';
import type { WordReader, WordWriter } from '#shared/wire/words';
import type { ContentUpdate, Frame, Layer, Presentation } from './rendering';

// The binary forms of the messages that are sent for every frame. The numbers of scenes and frames outgrow a word.

function writeLayer(out: WordWriter, { surface, area, view, smooth, opaque, alpha, color }: Layer): void {
  const { bufferSize, transform, source } = view;
  out.int(surface).int(area.x).int(area.y).int(area.width).int(area.height);
  out.int(bufferSize.width).int(bufferSize.height).int(transform);
  out.float(source.x).float(source.y).float(source.width).float(source.height);
  out.int(Number(smooth)).ints(opaque).float(alpha);
  out.int(yuvCoefficients.indexOf(color.coefficients)).int(Number(color.fullRange)).int(color.chromaLocation);
}

function readLayer(from: WordReader): Layer {
  return {
    surface: from.int(),
    area: rect(from.int(), from.int(), from.int(), from.int()),
    view: {
      bufferSize: { width: from.int(), height: from.int() },
      transform: from.int(),
      source: rect(from.float(), from.float(), from.float(), from.float()),
    },
    smooth: from.int() === 1,
    opaque: from.ints(),
    alpha: from.float(),
    color: {
      coefficients: yuvCoefficients[from.int()],
      fullRange: from.int() === 1,
      chromaLocation: from.int(),
    },
  };
}

export const frameCodec: Codec<[Frame]> = {
  write(out, { scene, number, mayTear, awaited, updates, layers }) {
    out.float(scene).float(number).int(Number(mayTear)).int(Number(awaited)).int(updates.length);
    for (const { layer, buffer, damage, clientHasSpare } of updates)
      out.int(layer).int(buffer).ints(damage).int(Number(clientHasSpare));
    if (layers) for (const layer of layers) writeLayer(out, layer);
  },
  read(from) {
    const scene = from.float();
    const number = from.float();
    const mayTear = from.int() === 1;
    const awaited = from.int() === 1;
    const updates: ContentUpdate[] = [];
    for (let left = from.int(); left > 0; left--) {
      updates.push({
        layer: from.int(),
        buffer: from.int(),
        damage: from.ints(),
        clientHasSpare: from.int() === 1,
      });
    }
    const layers: Layer[] = [];
    while (from.at < from.end) layers.push(readLayer(from));
    return [{ scene, number, mayTear, awaited, updates, layers: layers.length > 0 ? layers : null }];
  },
};

export const drawnCodec: Codec<[number, number, boolean, readonly number[]]> = {
  write: (out, scene, frame, open, released) =>
    out.float(scene).float(frame).int(Number(open)).ints(released),
  read: (from) => [from.float(), from.float(), from.int() === 1, from.ints()],
};

export const refreshedCodec: Codec<[number, number]> = {
  write: (out, scene, frame) => out.float(scene).float(frame),
  read: (from) => [from.float(), from.float()],
};

export const presentedCodec: Codec<[number, number, Presentation | null]> = {
  write(out, scene, frame, time) {
    out.float(scene).float(frame);
    if (time) out.float(time.microseconds).int(time.refreshNanoseconds).float(time.sequence).int(time.flags);
  },
  read: (from) => [
    from.float(),
    from.float(),
    from.at < from.end
      ? {
          microseconds: from.float(),
          refreshNanoseconds: from.int(),
          sequence: from.float(),
          flags: from.int(),
        }
      : null,
  ],
};
