import { closeSync } from 'node:fs';
import { system } from '#shared/native/system';
import { attach, memoryFile, onCleanUp, type WaylandClient, type WaylandObject } from '#test/harness/index';
import { signatureOf } from '#test/harness/wayland-object';
import { createPopup } from '#test/windows/support';

export function seededRandom(seed: number) {
  let state = (seed * 2654435761) >>> 0;
  const below = (limit: number) => {
    state = (state + 0x6d2b79f5) >>> 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) % limit;
  };
  return { below, pick: (list) => list[below(list.length)] };
}

const texts = [
  '',
  'text/plain',
  'text/plain;charset=utf-8',
  'UTF8_STRING',
  'text/uri-list',
  '한글\n\x1b[2J',
  '../x',
  'x_TIME1',
  'x'.repeat(3000),
];
const extremes = [-1, -2, 0x7fffffff, -0x80000000, 0xffff, 0x10000, 32767, 32768];
/** These would mostly end the client at once. Their errors have tests of their own. */
const wellTried = new Set([
  'ack_configure',
  'create_pool',
  'create_buffer',
  'resize',
  'get_xdg_surface',
  'get_toplevel_decoration',
  'get_scale_lock',
  'get_touch',
  'use_unstable_version',
]);

/** Sends requests that are right on the wire and random in meaning, to every interface that it can reach. */
export class RandomClient {
  private readonly objects: WaylandObject[] = [];
  private readonly windows = [];
  private logged = 0;
  private serial = 0;

  constructor(
    readonly client: WaylandClient,
    private readonly random: ReturnType<typeof seededRandom>,
  ) {
    for (const global of client.globals) this.objects.push(client.bind(global));
    const seat = client.global('wl_seat');
    this.objects.push(
      seat.get_pointer(),
      seat.get_keyboard(),
      client.global('wl_data_device_manager').get_data_device(seat),
    );
  }

  adopt(window) {
    this.windows.push(window);
    this.objects.push(window.surface, window.xdgSurface, window.toplevel ?? window.popup);
  }

  step() {
    const { random } = this;
    this.learnFromEvents();
    const choice = random.below(20);
    const surface = this.any('wl_surface');
    if (choice < 3 && surface) this.draw(surface);
    else if (choice < 6) surface?.commit();
    else if (choice === 6 && surface) this.addSubsurface(surface);
    else if (choice === 7) this.addPopup();
    else this.sendAnyRequest(choice < 12 ? random.pick(this.objects.slice(-12)) : random.pick(this.objects));
  }

  private learnFromEvents() {
    for (const { object, args } of this.client.log.slice(this.logged)) {
      if (args.serial && /^wl_(pointer|keyboard)/.test(object.interfaceName)) this.serial = args.serial;
      for (const made of [args.id, args.toplevel, args.workspace, args.workspace_group])
        if (made?.interfaceName) this.objects.push(made);
    }
    this.logged = this.client.log.length;
  }

  private any(interfaceName: string) {
    const candidates = this.objects.filter(
      (object) => object.interfaceName === interfaceName && !object.destroyed,
    );
    return candidates.length > 0 ? this.random.pick(candidates) : null;
  }

  private draw(surface) {
    const [width, height] = [12 * (1 + this.random.below(8)), 12 * (1 + this.random.below(8))];
    this.objects.push(
      attach(surface, { width, height, paint: this.random.pick([0, 0x80402010, 0xff00ffff]) }),
    );
    surface.commit();
  }

  private addSubsurface(parent) {
    const surface = this.client.global('wl_compositor').create_surface();
    this.objects.push(surface, this.client.global('wl_subcompositor').get_subsurface(surface, parent));
    this.draw(surface);
  }

  private addPopup() {
    const parent = this.random.pick(this.windows);
    if ([parent.xdgSurface, parent.toplevel ?? parent.popup].some(({ destroyed }) => destroyed)) return;
    this.adopt(
      createPopup(parent, {
        grab: parent.toplevel && this.random.below(2) ? this.serial : 0,
        adjustments: this.random.below(64),
        reactive: true,
      }),
    );
  }

  private sendAnyRequest(target: WaylandObject) {
    const { requests } = signatureOf(target.interfaceName);
    const request = this.random.pick(requests.filter(({ since }) => since <= target.version).concat(null));
    // The first of each global serves the helpers, so it stays.
    const isHelper = this.objects.indexOf(target) < this.client.globals.length;
    if (!request || target.destroyed || (request.destructor && (isHelper || this.random.below(3) > 0)))
      return;
    if (wellTried.has(request.name) && target.interfaceName !== 'xdg_toplevel') return;
    const args = request.args.filter(({ type }) => type !== 'new_id');
    const values = args.map((arg) => this.valueFor(arg, request.name));
    if (values.some((value, index) => value === null && !args[index].nullable)) return;
    const created = target[request.name](...values);
    if (created) this.objects.push(created);
  }

  private valueFor({ name, type, interfaceName, nullable }, requestName: string) {
    const { below, pick } = this.random;
    if (nullable && below(4) === 0) return null;
    // Most requests that name a surface give it a role.
    if (interfaceName === 'wl_surface' && /icon|surface/.test(name) && below(2)) return this.freshSurface();
    if (type === 'object') return this.any(interfaceName);
    if (type === 'string') return pick(texts);
    if (type === 'array') return Buffer.alloc(below(9));
    if (type === 'fd') return this.descriptor();
    if (name === 'serial') return this.serial;
    if (requestName === 'attach') return 0;
    if (/scale|mode|edges|transform|action|anchor|gravity|hint|shape|lifetime/.test(name))
      return 1 + below(2);
    const value = below(25) === 0 ? pick(extremes) : below(60) + (/^[xy]$/.test(name) ? -20 : 1);
    return type === 'fixed' ? value % 12 : value;
  }

  private freshSurface() {
    this.objects.push(this.client.global('wl_compositor').create_surface());
    return this.objects.at(-1);
  }

  private descriptor() {
    if (this.random.below(3) === 0) return memoryFile(4096);
    const { readFd, writeFd } = system.createPipe();
    closeSync(readFd);
    onCleanUp(() => closeSync(writeFd));
    return writeFd;
  }
}
