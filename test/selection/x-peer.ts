import { eventMask, until, XProbe, type Desktop } from '#test/harness/index';

/** A scripted X program: an ICCCM requestor and owner, one step at a time. */
export class XPeer {
  readonly window: number;

  private constructor(readonly x: XProbe) {
    this.window = x.createWindow({ eventMask: eventMask.PropertyChange });
  }

  static async connect(desktop: Desktop) {
    return new XPeer(await XProbe.connect(desktop.display));
  }

  /** Removes and returns the oldest matching event. */
  async take(name: string, matches = (_event) => true, what = name) {
    const { events } = this.x;
    const event = await until(() => events.find((one) => one.name === name && matches(one)), what);
    events.splice(events.indexOf(event), 1);
    return event;
  }

  /** The X server's time. */
  async now() {
    this.x.events.length = 0;
    await this.x.setProperty(this.window, 'CLOCK', 'STRING', '');
    const atom = await this.x.atom('CLOCK');
    return (await this.take('PropertyNotify', (event) => event.atom === atom)).time;
  }

  /** The words of the oldest client message of that type, and the window that it is about. */
  async takeMessage(type: string, matches = (_data) => true) {
    const atom = await this.x.atom(type);
    const { data, wid } = await this.take(
      'ClientMessage',
      (event) => event.message_type === atom && matches(event.data),
      type,
    );
    return Object.assign([...data], { window: wid });
  }

  /** Resolves with the property that the owner names, or null for a refusal. */
  async request(target: string, options = {}) {
    await this.ask(target, options);
    return this.reply();
  }

  async ask(target: string, { selection = 'CLIPBOARD', property = 'DATA', time = 0 } = {}) {
    const atoms = await Promise.all([selection, target].map((name) => this.x.atom(name)));
    await this.x.call(
      'ConvertSelection',
      this.window,
      ...atoms,
      property ? await this.x.atom(property) : 0,
      time,
    );
  }

  async reply() {
    return this.x.atomName((await this.take('SelectionNotify')).property);
  }

  /** Reads a converted property to its end. `beforeChunk` may dawdle. */
  async collect(property = 'DATA', beforeChunk = async () => {}) {
    const { x, window } = this;
    const atom = await x.atom(property);
    const first = await x.property(window, property);
    await x.call('DeleteProperty', window, atom);
    if (first.type !== 'INCR') return { ...first, incremental: false };
    const chunks = [];
    for (;;) {
      await beforeChunk();
      const chunk = await until(() => x.property(window, property));
      await x.call('DeleteProperty', window, atom);
      if (chunk.data.length === 0) return { ...chunk, data: Buffer.concat(chunks), incremental: true };
      chunks.push(chunk.data);
    }
  }

  async paste(target: string, options = {}) {
    const property = await this.request(target, options);
    return property && this.collect(property);
  }

  /**
   * Owns a selection. Each form is the type and value to answer with, or a function that gets the request.
   * `TARGETS` lists them, unless it is given.
   */
  async own(forms, selection = 'CLIPBOARD') {
    const all = { TARGETS: ['ATOM', ['TARGETS', ...Object.keys(forms)]], ...forms };
    const asked = [];
    this.x.client.on('event', async (request) => {
      if (request.name !== 'SelectionRequest') return;
      const target = await this.x.atomName(request.target);
      asked.push({ target, time: request.time });
      if (typeof all[target] === 'function') all[target](request);
      else await this.answer(request, all[target]).catch(() => {});
    });
    await this.x.call('SetSelectionOwner', this.window, await this.x.atom(selection), 0);
    return asked;
  }

  async answer(request, form) {
    if (form) await this.store(request, form);
    const { time, requestor, selection, target, property } = request;
    const event = {
      name: 'SelectionNotify',
      time,
      requestor,
      selection,
      target,
      property: form ? property : 0,
    };
    await this.x.call('SendEvent', requestor, 0, 0, event);
  }

  /** Waits for the requestor to have taken the last value, and gives it the next. */
  async sendChunk(request, form) {
    const name = await this.x.atomName(request.property);
    await until(async () => !(await this.x.property(request.requestor, name)));
    await this.store(request, form);
  }

  private async store({ requestor, property }, [type, value]) {
    await this.x.setProperty(requestor, await this.x.atomName(property), type, value);
  }
}
