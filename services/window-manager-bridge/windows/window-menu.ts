import { clamp, emptyRect, rect, rectContains, type Point } from '#shared/geometry/rect';
import { monitorAt, monitorScale } from '#shared/messages/screen';
import { Predefined } from '#shared/x/atoms';
import { currentTime, none } from '#shared/x/connection';
import { EventMask, type XEvent } from '#shared/x/events';
import { setWords } from '#shared/x/properties';
import type { WindowHandle } from './window-handle';

export interface MenuItem {
  readonly label: string;
  readonly checked?: boolean;
  choose(pointer: Point): void;
}

enum Keysym {
  return = 0xff0d,
  escape = 0xff1b,
  up = 0xff52,
  down = 0xff54,
}

const colours = {
  background: 0xf6f5f4,
  text: 0x202020,
  outline: 0x909090,
  selected: 0x3070c8,
  selectedText: 0xffffff,
};
/** Every X server has the last. */
const fontPatterns = (pixels: number): string[] => [
  `-*-helvetica-medium-r-normal--${pixels}-*-*-*-*-*-iso8859-1`,
  `-misc-fixed-medium-r-normal--${pixels}-*-*-*-*-*-iso8859-1`,
  'fixed',
];
const asynchronous = 1;
const pointerEvents = EventMask.buttonPress | EventMask.buttonRelease | EventMask.pointerMotion;

/** The menu for a right click on a client's title bar, drawn with X's core fonts. It closes itself. */
export class WindowMenu {
  private items: readonly MenuItem[] = [];
  private pixels = colours;
  private area = emptyRect;
  private rowHeight = 0;
  private baseline = 0;
  private selected = -1;
  private menu = none;
  private gc = none;
  private closed = false;
  private stops: (() => void)[] = [];

  constructor(
    private readonly owner: WindowHandle,
    items: Promise<MenuItem[]>,
    position: Point,
  ) {
    this.open(items, position).catch((error: unknown) => owner.actor.onFault(error));
  }

  /** Destroying the window ends its grabs. */
  close(): void {
    const { x } = this.owner;
    this.closed = true;
    for (const stop of this.stops.splice(0)) stop();
    if (this.gc) x.sendCore('FreeGC', this.gc);
    if (this.gc) x.ids.release(this.gc);
    if (this.menu) x.destroyWindow(this.menu);
    this.menu = this.gc = none;
  }

  private async open(items: Promise<MenuItem[]>, position: Point): Promise<void> {
    const { x, screen, lockers } = this.owner;
    const { name, area: room } = monitorAt(screen.monitors, rect(position.x, position.y, 1, 1));
    const scale = monitorScale(x.actor.config, name, screen.scale);
    const [fontName, pixels] = await Promise.all([this.findFont(scale), this.allocateColours()]);
    this.items = await items;
    this.pixels = pixels;
    if (this.closed) return;
    const font = x.ids.allocate();
    x.sendCore('OpenFont', font, fontName);
    x.sendCore('CreateGC', (this.gc = x.ids.allocate()), x.root, { font });
    x.sendCore('CloseFont', font);
    x.ids.release(font);
    type Extents = Record<'fontAscent' | 'fontDescent' | 'overallWidth', number>;
    const measured = await Promise.all(
      this.items.map(({ label }) => x.askCore<Extents>('QueryTextExtents', this.gc, label)),
    );
    const extents = measured.filter((one) => one !== null);
    if (this.closed || extents.length === 0) return this.close();

    const [{ fontAscent, fontDescent }] = extents;
    this.rowHeight = fontAscent + fontDescent + 2 * Math.round(5 * scale);
    this.baseline = (this.rowHeight + fontAscent - fontDescent) >> 1;
    const width = Math.max(...extents.map(({ overallWidth }) => overallWidth)) + 2 * this.rowHeight;
    const height = this.items.length * this.rowHeight;
    // Beside the pointer, so that letting go of the button at once chooses nothing.
    const left = position.x + 1 + width > room.x + room.width ? position.x - width : position.x + 1;
    this.area = rect(left, clamp(position.y + 1, room.y, room.y + room.height - height), width, height);
    lockers.confirm();
    lockers.whenKnown(() => (this.closed || lockers.locked ? this.close() : void this.show()));
  }

  private async findFont(scale: number): Promise<string> {
    const { x } = this.owner;
    const patterns = fontPatterns(Math.round(14 * scale));
    const found = await Promise.all(patterns.map((pattern) => x.askCore<string[]>('ListFonts', pattern, 1)));
    return found.find((names) => names?.length)?.[0] ?? 'fixed';
  }

  private async allocateColours(): Promise<typeof colours> {
    const { x } = this.owner;
    const allocate = async ([name, rgb]: [string, number]): Promise<[string, number]> => {
      const channels = [16, 8, 0].map((shift) => ((rgb >> shift) & 0xff) * 0x101);
      return [
        name,
        (await x.askCore<{ pixel: number }>('AllocColor', x.screen.defaultColormap, ...channels))?.pixel ?? 0,
      ];
    };
    return Object.fromEntries(await Promise.all(Object.entries(colours).map(allocate))) as typeof colours;
  }

  private async show(): Promise<void> {
    const { x, xid, atoms } = this.owner;
    const menu = (this.menu = x.createWindow(this.area, {
      overrideRedirect: true,
      eventMask: EventMask.exposure,
    }));
    setWords(x, menu, atoms._NET_WM_WINDOW_TYPE, Predefined.ATOM, [atoms._NET_WM_WINDOW_TYPE_POPUP_MENU]);
    setWords(x, menu, Predefined.WM_TRANSIENT_FOR, Predefined.WINDOW, [xid]);
    this.stops = [
      x.on('Expose', ({ window, count }) => window === menu && count === 0 && this.draw()),
      x.on('MotionNotify', ({ root }) => this.select(this.rowAt(root))),
      x.on('ButtonPress', ({ root }) => this.rowAt(root) < 0 && this.close()),
      x.on('ButtonRelease', ({ root, detail }) => detail <= 3 && this.choose(this.rowAt(root), root)),
      x.on('KeyPress', (event) => void this.handleKey(event)),
    ];
    x.mapWindow(menu);
    const [refusal] = await Promise.all([
      x.askCore<number>(
        'GrabPointer',
        menu,
        0,
        pointerEvents,
        asynchronous,
        asynchronous,
        none,
        none,
        currentTime,
      ),
      x.askCore<number>('GrabKeyboard', menu, 0, currentTime, asynchronous, asynchronous),
    ]);
    if (refusal !== 0) this.close();
  }

  private async handleKey({ detail: keycode, root }: XEvent<'KeyPress'>): Promise<void> {
    const keysym: Keysym | undefined = (
      await this.owner.x.askCore<number[][]>('GetKeyboardMapping', keycode, 1)
    )?.[0][0];
    const count = this.items.length;
    if (this.closed) return;
    if (keysym === Keysym.escape) this.close();
    if (keysym === Keysym.down) this.select((this.selected + 1) % count);
    if (keysym === Keysym.up) this.select((this.selected > 0 ? this.selected : count) - 1);
    if (keysym === Keysym.return) this.choose(this.selected, root);
  }

  private rowAt({ x, y }: Point): number {
    return rectContains(this.area, x, y) ? Math.floor((y - this.area.y) / this.rowHeight) : -1;
  }

  private select(row: number): void {
    if (row === this.selected) return;
    this.selected = row;
    this.draw();
  }

  /** The window manager may want to grab, so ours must have ended first. */
  private choose(row: number, pointer: Point): void {
    if (row < 0) return;
    this.close();
    this.owner.x.afterRoundTrip(() => this.items[row].choose(pointer));
  }

  private draw(): void {
    const { menu, gc, pixels, rowHeight, area } = this;
    const { x } = this.owner;
    const fill = (foreground: number, box: number[]): void => {
      x.sendCore('ChangeGC', gc, { foreground });
      x.sendCore('PolyFillRectangle', menu, gc, box);
    };
    this.items.forEach(({ label, checked }, row) => {
      const top = row * rowHeight;
      const selected = row === this.selected;
      const mark = Math.round(rowHeight / 3);
      fill(selected ? pixels.selected : pixels.background, [0, top, area.width, rowHeight]);
      fill(selected ? pixels.selectedText : pixels.text, [mark, top + mark, checked ? mark : 0, mark]);
      x.sendCore('PolyText8', menu, gc, rowHeight, top + this.baseline, [label]);
    });
    x.sendCore('ChangeGC', gc, { foreground: pixels.outline });
    x.sendCore('PolyRectangle', menu, gc, [0, 0, area.width - 1, area.height - 1]);
  }
}
