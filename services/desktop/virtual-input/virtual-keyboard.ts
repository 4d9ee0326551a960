import { closeSync, readSync } from 'node:fs';
import {
  ZwpVirtualKeyboardManagerV1,
  ZwpVirtualKeyboardV1,
  ZwpVirtualKeyboardV1Error,
} from '#protocols/virtual-keyboard-v1';
import { WlKeyboardKeymapFormat } from '#protocols/wayland';
import { link, serve } from '#shared/actor/messaging';
import { messageOf } from '#shared/log';
import { keptKeymaps, keymapsToKeep, type Keymaps } from '#shared/messages/desktop';
import { ProtocolError } from '#shared/wayland/protocol-error';
import { Quota } from '#shared/wayland/quota';
import type { NewId } from '#shared/wayland/resource';
import type { WaylandHost } from '#shared/wayland/wayland-host';
import type { Handle, Ref } from '#shared/wire/ref';
import { limits } from '../limits';
import { native, type Keymap } from '../native/desktop';
import type { InputQueues } from './input-queues';
import { modifierKeysyms, Typist } from './typist';
import { XLayout } from './x-layout';
import type { XTest } from './xtest';

const keycodeOffset = 8;
const quota = new Quota(limits.virtualDevices, 'virtual keyboards');

function readKeymap(format: WlKeyboardKeymapFormat, fd: number, size: number): string {
  if (format !== WlKeyboardKeymapFormat.xkbV1) throw new Error(`its format ${format} is not XKB`);
  if (size > limits.keymapBytes) throw new Error(`it has more than ${limits.keymapBytes} bytes`);
  const bytes = Buffer.alloc(size);
  readSync(fd, bytes, 0, size, 0);
  return bytes.toString().split('\0')[0];
}

/** The client's keymap turns its keys into keysyms, and the typist those into X's keys. */
class VirtualKeyboard extends ZwpVirtualKeyboardV1 {
  private layout: Keymap | null = null;
  private state = { modifiers: 0, group: 0 };
  /** The X keycode that is down for each of the client's keys, and for each modifier by its negated bit. */
  private readonly held = new Map<number, number>();

  constructor(
    id: NewId,
    private readonly typist: Typist,
    private readonly queues: InputQueues,
    private readonly store: Keymaps,
    /** Whether it may have sent its keymap while there was no display. */
    private readonly mayHaveLostKeymap: boolean,
  ) {
    super(id);
    quota.charge(this.client, 1);
  }

  keymap(format: number, fd: number, size: number): void {
    try {
      this.useKeymap(readKeymap(format, fd, size));
    } catch (error) {
      throw new ProtocolError(
        this,
        ZwpVirtualKeyboardV1Error.noKeymap,
        `cannot use the keymap: ${messageOf(error)}`,
      );
    } finally {
      closeSync(fd);
    }
  }

  useKeymap(text: string): void {
    this.layout = new native.Keymap(text);
    this.store.keepKeymap(this.ref, text);
  }

  keyRequest(_time: number, key: number, state: number): void {
    const { modifiers, group } = this.state;
    const keysym = this.requireLayout()?.keysym((key + keycodeOffset) >>> 0, modifiers, group);
    if (keysym !== undefined) this.setKey(key, keysym, state !== 0);
  }

  modifiers(depressed: number, latched: number, locked: number, group: number): void {
    this.requireLayout();
    const changed = this.state.modifiers ^ (depressed | latched | locked);
    this.state = { modifiers: depressed | latched | locked, group };
    for (const [bit, keysym] of modifierKeysyms)
      if (changed & bit) this.setKey(-bit, keysym, (this.state.modifiers & bit) !== 0);
  }

  protected override cleanUp(): void {
    this.queues.enqueue(this.client, () => this.held.forEach((keycode) => this.typist.release(keycode)));
    this.store.keepKeymap(this.ref, null);
    quota.charge(this.client, -1);
  }

  private requireLayout(): Keymap | null {
    if (this.layout ?? this.mayHaveLostKeymap) return this.layout;
    throw new ProtocolError(this, ZwpVirtualKeyboardV1Error.noKeymap, 'it has no keymap yet');
  }

  private setKey(key: number, keysym: number, down: boolean): void {
    const { typist, held, queues, client } = this;
    queues.enqueue(client, async () => {
      const before = held.get(key);
      if (before !== undefined) typist.release(before);
      const keycode = down && !queues.hasGone(client) ? await typist.press(keysym) : null;
      if (keycode === null) held.delete(key);
      else held.set(key, keycode);
    });
  }
}

export async function offerVirtualKeyboard(
  host: WaylandHost,
  xtest: XTest,
  queues: InputQueues,
): Promise<void> {
  const typist = new Typist(xtest, await XLayout.open(xtest.x, (keycode) => xtest.isDown('key', keycode)));
  const store = link(host.actor, keymapsToKeep);
  // They come before the gateway makes their keyboards again.
  const kept = new Map<Handle, string | null>();
  serve(host.actor, keptKeymaps, { keepKeymap: ({ handle }, text) => void kept.set(handle, text) });
  class Manager extends ZwpVirtualKeyboardManagerV1 {
    createVirtualKeyboard(_seat: Ref, id: NewId): VirtualKeyboard {
      const keyboard = new VirtualKeyboard(id, typist, queues, store, host.actor.isReplacement);
      const text = kept.get(keyboard.ref.handle);
      if (kept.delete(keyboard.ref.handle) && text) keyboard.useKeymap(text);
      return keyboard;
    }
  }
  host.offer(Manager, (id) => new Manager(id));
}
