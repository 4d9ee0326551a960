import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import x11 from 'x11';
import { packageRoot } from '#shared/native/load-addon';
import { onCleanUp } from './lifetime';
import { until } from './until';
import { words } from './wire';

export interface WindowQuery {
  title?: string | RegExp;
  /** Either part of `WM_CLASS`. */
  class?: string | RegExp;
}

export const eventMask = x11.eventMask;
const viewable = 2;
const zPixmap = 2;

const matches = (pattern, text) =>
  text !== null && (typeof pattern === 'string' ? pattern === text : pattern.test(text));

/** An X connection for looking at the desktop and acting on it. Atoms are given by name. */
export class XProbe {
  readonly root: number;
  /** The `x11` package's client. */
  readonly client;
  /** Every event that it has received. */
  readonly events = [];

  private constructor(readonly display) {
    this.client = display.client;
    this.root = display.screen[0].root;
    // The package keeps one cache of atoms for all connections, even to different servers.
    this.client.atoms = Object.create(null);
    this.client.atom_names = {};
    this.client.on('event', (event) => this.events.push(event));
    this.client.on('error', () => {});
  }

  static async connect(name: string) {
    const display = await new Promise((resolve, reject) =>
      x11.createClient({ display: name, shm: false, auth: { name: '', data: '' } }, (error, result) =>
        error ? reject(error) : resolve(result),
      ),
    );
    const probe = new XProbe(display);
    onCleanUp(() => probe.close());
    return probe;
  }

  close() {
    this.client.stream.destroy();
  }

  /** Any core request, by the package's name for it. Resolves with the reply, or once it has succeeded. */
  call(request: string, ...args: unknown[]): Promise<any> {
    return this.callOn(this.client, request, ...args);
  }

  /** The same for a request of an extension that has a reply. */
  callOn(extension, request: string, ...args: unknown[]): Promise<any> {
    return new Promise((resolve, reject) => {
      extension[request](...args, (error, reply) => {
        if (error) reject(new Error(`${request}: ${error.message}`));
        else resolve(reply);
        return true;
      });
    });
  }

  /** By the package's name for it: `shape`, `fixes`, `randr`. */
  extension(name: string) {
    return this.call('require', name);
  }

  /** Resolves once the server has handled all earlier requests. */
  async sync() {
    await this.call('GetInputFocus');
  }

  atom(name: string): Promise<number> {
    return this.call('InternAtom', false, name);
  }

  async atomName(atom: number): Promise<string | null> {
    return atom === 0 ? null : this.call('GetAtomName', atom);
  }

  /** `{ type, format, data }`, or null if the window has no such property. */
  async property(window: number, name: string) {
    const { type, format, data } = await this.call(
      'GetProperty',
      0,
      window,
      await this.atom(name),
      0,
      0,
      1 << 26,
    );
    return type === 0 ? null : { type: await this.atomName(type), format, data };
  }

  async text(window: number, name: string) {
    const property = await this.property(window, name);
    return property && property.data.toString(property.type === 'STRING' ? 'latin1' : 'utf8');
  }

  async numbers(window: number, name: string) {
    const property = await this.property(window, name);
    return property && words(property.data);
  }

  /** The names in a list of atoms. Empty if the property is missing. */
  async atoms(window: number, name: string) {
    return Promise.all(((await this.numbers(window, name)) ?? []).map((atom) => this.atomName(atom)));
  }

  /** Text and bytes are stored in format 8. A list is format 32, and strings in it are atoms. */
  async setProperty(
    window: number,
    name: string,
    type: string,
    value: string | Buffer | (number | string)[],
  ) {
    const data = Array.isArray(value) ? await this.resolveAtoms(value) : Buffer.from(value);
    const format = Array.isArray(value) ? 32 : 8;
    await this.call('ChangeProperty', 0, window, await this.atom(name), await this.atom(type), format, data);
  }

  async title(window: number) {
    return (await this.text(window, '_NET_WM_NAME')) ?? this.text(window, 'WM_NAME');
  }

  async children(window = this.root): Promise<number[]> {
    return (await this.call('QueryTree', window)).children;
  }

  /** The windows that match now, mapped or not, in the order of their ids. */
  async findWindows(query: WindowQuery, window = this.root): Promise<number[]> {
    try {
      const children = await this.children(window);
      const found = (await Promise.all(children.map((child) => this.findWindows(query, child)))).flat();
      // A frame may carry its client's title.
      if (found.length > 0) return found.sort((a, b) => a - b);
      if (query.title !== undefined && !matches(query.title, await this.title(window))) return [];
      if (query.class === undefined) return [window];
      const names = (await this.text(window, 'WM_CLASS'))?.split('\0') ?? [];
      return names.some((name) => matches(query.class, name)) ? [window] : [];
    } catch {
      return []; // It was destroyed meanwhile.
    }
  }

  /** Waits for a matching window to be shown. */
  waitForWindow(query: WindowQuery): Promise<number> {
    const find = async () => {
      for (const window of await this.findWindows(query)) if (await this.isShown(window)) return window;
    };
    return until(find, `a window with ${Object.entries(query).flat().join(' ')}`);
  }

  /** False for a window that is gone. */
  isViewable(window: number) {
    return this.call('GetWindowAttributes', window).then(
      ({ mapState }) => mapState === viewable,
      () => false,
    );
  }

  /** Viewable, and managed too if a window manager runs and may manage it. */
  async isShown(window: number) {
    const { mapState, overrideRedirect } = await this.call('GetWindowAttributes', window);
    if (mapState !== viewable) return false;
    if (overrideRedirect || !(await this.hasWindowManager())) return true;
    return (await this.property(window, 'WM_STATE')) !== null;
  }

  async hasWindowManager() {
    const { allEventMasks } = await this.call('GetWindowAttributes', this.root);
    return (allEventMasks & eventMask.SubstructureRedirect) !== 0;
  }

  /** On the root window. */
  async geometry(window: number) {
    const { width, height } = await this.call('GetGeometry', window);
    const { destX, destY } = await this.call('TranslateCoordinates', window, this.root, 0, 0);
    return { x: destX, y: destY, width, height };
  }

  async focusedWindow(): Promise<number> {
    return (await this.call('GetInputFocus')).focus;
  }

  /** Gives a window the focus, through the window manager if one runs, and waits until it has it. */
  async focus(window: number) {
    if (await this.hasWindowManager()) await this.tellWindowManager(window, '_NET_ACTIVE_WINDOW', [2]);
    else await this.call('SetInputFocus', window, 1);
    // GTK on X passes it on to a child.
    const holders = [window, ...(await this.children(window))];
    await until(async () => holders.includes(await this.focusedWindow()), 'the window to get the focus');
  }

  /** Puts a window's own corner, not its frame's, there and waits until it is. Not for tiling managers. */
  async move(window: number, x: number, y: number) {
    const staticGravityWithPosition = 10 | (3 << 8) | (2 << 12);
    const { overrideRedirect } = await this.call('GetWindowAttributes', window);
    if (overrideRedirect || !(await this.hasWindowManager())) await this.call('MoveWindow', window, x, y);
    else await this.tellWindowManager(window, '_NET_MOVERESIZE_WINDOW', [staticGravityWithPosition, x, y]);
    await until(async () => {
      const now = await this.geometry(window);
      return now.x === x && now.y === y;
    }, `the window to move to ${x},${y}`);
  }

  async selectionOwner(selection: string): Promise<number> {
    return this.call('GetSelectionOwner', await this.atom(selection));
  }

  /** An unmapped window. `attributes` are `CreateWindow`'s. */
  createWindow({ x = 0, y = 0, width = 100, height = 100, parent = this.root, ...attributes } = {}) {
    const window = this.client.AllocID();
    this.client.CreateWindow(window, parent, x, y, width, height, 0, 0, 0, 0, attributes);
    return window;
  }

  /** A client message to the maker of `destination`. Strings in `data` are atoms. */
  async sendMessage(window: number, type: string, data: (number | string)[], destination = window, mask = 0) {
    const values = await this.resolveAtoms(data);
    await this.call('SendClientMessage', destination, window, await this.atom(type), 32, values, mask);
  }

  /** An EWMH request about `window`: `tellWindowManager(id, '_NET_WM_STATE', [1, '_NET_WM_STATE_FULLSCREEN'])`. */
  tellWindowManager(window: number, type: string, data: (number | string)[] = []) {
    const mask = eventMask.SubstructureRedirect | eventMask.SubstructureNotify;
    return this.sendMessage(window, type, data, this.root, mask);
  }

  /** `pixel(x, y)` is 0xRRGGBB, or 0xAARRGGBB in a window of depth 32, or the raw value at depth 16. */
  async image(window = this.root, area?: { x: number; y: number; width: number; height: number }) {
    const { x = 0, y = 0, width, height } = area ?? (await this.call('GetGeometry', window));
    const { depth, data } = await this.call('GetImage', zPixmap, window, x, y, width, height, 0xffffffff);
    const size = depth > 16 ? 4 : Math.ceil(depth / 8);
    const stride = data.length / height;
    const pixel = (column, row) => data.readUIntLE(row * stride + column * size, size) % 2 ** depth;
    return { width, height, depth, data, pixel };
  }

  async pixel(window: number, x: number, y: number) {
    return (await this.image(window, { x, y, width: 1, height: 1 })).pixel(0, 0);
  }

  /** What the user sees at that point of the window. */
  async screenPixel(window: number, x: number, y: number) {
    const corner = await this.geometry(window);
    return this.pixel(this.root, corner.x + x, corner.y + y);
  }

  /** Writes `test/artifacts/NAME.png`, and returns its path. */
  async screenshot(name: string, window = this.root) {
    const { PNG } = require('pngjs');
    const { width, height, pixel } = await this.image(window);
    const png = new PNG({ width, height });
    // Globals such as `Math` are very slow to reach from jest's sandbox, so this loop names none.
    for (let y = 0, at = 0; y < height; y++)
      for (let x = 0; x < width; x++) at = png.data.writeInt32BE((pixel(x, y) << 8) | 0xff, at);
    const directory = join(packageRoot(), 'test', 'artifacts');
    mkdirSync(directory, { recursive: true });
    const path = join(directory, `${name}.png`);
    writeFileSync(path, PNG.sync.write(png, { filterType: 0 }));
    return path;
  }

  private resolveAtoms(values: (number | string)[]) {
    return Promise.all(values.map((value) => (typeof value === 'string' ? this.atom(value) : value)));
  }
}
