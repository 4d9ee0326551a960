import { untilEqual, useDesktop } from '#test/harness/index';
import { fingerprint, noise, paste, typesOf } from './data-client';
import { ask, copy, move, openDragClient } from './drag-client';
import { XPeer } from './x-peer';

const desktop = useDesktop();
const uriList = 'file:///tmp/two%20words/%C3%A9t%C3%A9.txt\r\nfile:///tmp/raw é\r\n';
const at = (x, y) => (x << 16) | y;

describe('from Wayland to X', () => {
  async function hover(forms, { version = 5, proxied = false, actions = copy } = {}) {
    const from = await openDragClient(desktop, 100);
    const peer = await XPeer.connect(desktop);
    const mailbox = proxied ? await XPeer.connect(desktop) : peer;
    const { x, window } = peer;
    await mailbox.x.setProperty(mailbox.window, 'XdndAware', 'ATOM', [version]);
    if (proxied)
      for (const one of [window, mailbox.window])
        await x.setProperty(one, 'XdndProxy', 'WINDOW', [mailbox.window]);
    await x.setProperty(window, 'WM_NAME', 'STRING', 'target');
    await x.call('MapWindow', window);
    await x.move(await x.waitForWindow({ title: 'target' }), 500, 100);

    const source = await from.startDrag(forms, { actions, iconColour: 0xffff8000 });
    await desktop.input.moveTo(530, 140);
    const enter = await mailbox.takeMessage('XdndEnter');
    const position = await mailbox.takeMessage('XdndPosition');
    const tell = (type, ...data) => mailbox.x.sendMessage(enter[0], type, [window, ...data]);
    const accept = (action = 'XdndActionCopy') => tell('XdndStatus', 1, 0, 0, action);
    return { from, peer, mailbox, source, enter, position, tell, accept };
  }

  test.each([false, true])('a file list is dropped (through a proxy: %s)', async (proxied) => {
    const { peer, mailbox, source, enter, position, tell, accept } = await hover(
      { 'text/uri-list': uriList },
      { proxied },
    );
    expect(enter.window).toBe(peer.window);
    expect(enter.slice(1)).toEqual([5 << 24, await peer.x.atom('text/uri-list'), 0, 0]);
    expect([position[2], position[4]]).toEqual([at(530, 140), await peer.x.atom('XdndActionCopy')]);
    // The button is up before the target has answered.
    await desktop.input.release();
    await accept();
    const [, , time] = await mailbox.takeMessage('XdndDrop');
    expect(String((await peer.paste('text/uri-list', { selection: 'XdndSelection', time })).data)).toBe(
      uriList,
    );
    await tell('XdndFinished', 1, 'XdndActionCopy');
    await source.next('dnd_finished');
    expect(source.events.map(({ name }) => name)).toEqual([
      'target',
      'action',
      'dnd_drop_performed',
      'send',
      'dnd_finished',
    ]);
    await untilEqual(() => peer.x.selectionOwner('XdndSelection'), 0);
  });

  test('positions keep coming while the pointer rests', async () => {
    const { mailbox, accept, position } = await hover({ 'a/b': '' });
    await accept();
    expect((await mailbox.takeMessage('XdndPosition'))[2]).toBe(position[2]);
    await desktop.input.tap('Escape');
  });

  test('more than three types go in a list, and an older target gets its own version', async () => {
    const { peer, enter, source, accept, tell } = await hover(
      { 'a/1': '', 'a/2': '', 'a/3': '', 'a/4': '' },
      { version: 4 },
    );
    expect(enter[1]).toBe((4 << 24) | 1);
    expect(await peer.x.atoms(enter[0], 'XdndTypeList')).toEqual(['a/1', 'a/2', 'a/3', 'a/4']);
    await accept();
    await desktop.input.release();
    await peer.takeMessage('XdndDrop');
    await tell('XdndFinished');
    await source.next('dnd_finished');
  });

  test.each([
    ['Shift_L', 'XdndActionMove', move],
    ['Alt_L', 'XdndActionAsk', ask],
  ])('%s asks for %s', async (key, name, action) => {
    const { peer, enter, source, accept, tell } = await hover({ 'a/b': '' }, { actions: copy | move | ask });
    expect(await peer.x.atoms(enter[0], 'XdndActionList')).toEqual([
      'XdndActionCopy',
      'XdndActionMove',
      'XdndActionAsk',
    ]);
    await accept();
    await desktop.input.keyDown(key);
    expect(await peer.x.atomName((await peer.takeMessage('XdndPosition'))[4])).toBe(name);
    await accept(name);
    await untilEqual(() => source.last('action'), { dnd_action: action });
    await desktop.input.release();
    await peer.takeMessage('XdndDrop');
    await tell('XdndFinished', 1, 'XdndActionMove');
    await source.next('dnd_finished');
    expect(source.last('action')).toEqual({ dnd_action: move });
  });

  test.each([
    ['a refusal', ({ tell }) => tell('XdndStatus', 0).then(() => desktop.input.release())],
    ['a target that never answers', () => desktop.input.release()],
    ['Escape', ({ accept }) => accept().then(() => desktop.input.tap('Escape'))],
  ])('%s leaves and cancels', async (_, act) => {
    const drag = await hover({ 'a/b': '' });
    await act(drag);
    await Promise.all([drag.peer.takeMessage('XdndLeave'), drag.source.next('cancelled')]);
  });

  test('a source that dies leaves', async () => {
    const { from, peer } = await hover({ 'a/b': '' });
    from.client.close();
    expect((await peer.takeMessage('XdndLeave')).window).toBe(peer.window);
  });

  test.each([
    ['dies', ({ peer }) => peer.x.close()],
    ['fails', ({ tell }) => tell('XdndFinished', 0)],
  ])('a target that %s after the drop cancels the source', async (_, act) => {
    const drag = await hover({ 'a/b': '' });
    await drag.accept();
    await desktop.input.release();
    await drag.peer.takeMessage('XdndDrop');
    await act(drag);
    await drag.source.next('cancelled');
    expect(drag.source.all('dnd_finished')).toEqual([]);
  });
});

describe('from X to Wayland', () => {
  async function hover(forms, action = 'XdndActionCopy') {
    const to = await openDragClient(desktop, 500);
    const peer = await XPeer.connect(desktop);
    await untilEqual(() => peer.x.numbers(to.window.id, 'XdndAware'), [5]);
    const asked = await peer.own({ ...forms, DELETE: ['NULL', []] }, 'XdndSelection');
    const types = Object.keys(forms);
    await peer.x.setProperty(peer.window, 'XdndTypeList', 'ATOM', types);
    await peer.x.setProperty(peer.window, 'XdndActionList', 'ATOM', ['XdndActionCopy', 'XdndActionMove']);
    const tell = (type, ...data) => peer.x.sendMessage(to.window.id, type, [peer.window, ...data]);
    await tell('XdndEnter', (5 << 24) | Number(types.length > 3), ...types.slice(0, 3));
    await tell('XdndPosition', 0, at(530, 140), 1000, action);
    const accepted = () => peer.takeMessage('XdndStatus', (data) => data[1] & 1);
    return { to, peer, asked, tell, accepted };
  }

  test("the pointer enters only after the drag's drop and leave, though the source's grab ends first", async () => {
    await desktop.input.moveTo(10, 700);
    const { to, tell, accepted } = await hover({ 'a/b': ['a/b', 'text'] });
    await to.welcome('a/b');
    await accepted();
    await desktop.input.moveTo(530, 140);
    await tell('XdndDrop', 0, 3000);
    const told = () =>
      to.client.log
        .filter(({ name }) => /^(enter|drop|leave)$/.test(name))
        .map(({ object, name }) => `${object.interfaceName} ${name}`)
        .filter((line) => /pointer|data_device/.test(line));
    await untilEqual(told, [
      'wl_data_device enter',
      'wl_data_device drop',
      'wl_data_device leave',
      'wl_pointer enter',
    ]);
  });

  test('a long list of types is offered and read, at the right place after the window has moved', async () => {
    const image = noise(200_000);
    const { to, peer, asked, tell, accepted } = await hover({
      'a/1': null,
      'a/2': null,
      STRING: ['STRING', Buffer.from('été', 'latin1')],
      'image/png': ['image/png', image],
      'text/uri-list': ['text/uri-list', uriList],
    });
    const { id: offer, x, y } = await to.welcome('text/uri-list');
    expect([x, y]).toEqual([30, 40]);
    expect(typesOf(offer)).toEqual(
      expect.arrayContaining(['a/1', 'text/uri-list', 'text/plain;charset=utf-8']),
    );
    const status = await accepted();
    expect([status[0], status[4]]).toEqual([to.window.id, await peer.x.atom('XdndActionCopy')]);

    await desktop.x.move(to.window.id, 700, 300);
    await tell('XdndPosition', 0, at(710, 320), 2000, 'XdndActionCopy');
    expect(await to.device.next('motion', ({ time }) => time === 2000)).toMatchObject({ x: 10, y: 20 });
    await tell('XdndDrop', 0, 3000);
    await to.device.next('drop');
    expect(String(await paste(offer, 'text/uri-list'))).toBe(uriList);
    expect(String(await paste(offer, 'text/plain;charset=utf-8'))).toBe('été');
    expect(fingerprint(await paste(offer, 'image/png'))).toBe(fingerprint(image));
    offer.finish();
    expect((await peer.takeMessage('XdndFinished')).slice(0, 3)).toEqual([to.window.id, 1, status[4]]);
    expect(asked).toEqual(['text/uri-list', 'STRING', 'image/png'].map((target) => ({ target, time: 3000 })));
  });

  test.each([
    ['XdndActionMove', copy | move],
    ['XdndActionAsk', copy | move | ask],
  ])('%s can end in a move, which has the source delete', async (name, actions) => {
    const { to, peer, asked, tell, accepted } = await hover({ 'a/b': null }, name);
    const { id: offer } = await to.welcome('a/b', copy | move | ask, copy);
    expect(offer.last('source_actions')).toEqual({ source_actions: actions });
    expect(await peer.x.atomName((await accepted())[4])).toBe(name);
    await tell('XdndDrop', 0, 2000);
    await to.device.next('drop');
    offer.set_actions(move, move);
    offer.finish();
    expect(await peer.x.atomName((await peer.takeMessage('XdndFinished'))[2])).toBe('XdndActionMove');
    expect(asked.map(({ target }) => target)).toEqual(['DELETE']);
  });

  test('the source hears of the finish only once it has given the data', async () => {
    const { to, peer, tell, accepted } = await hover({ 'a/b': () => {} });
    const { id: offer } = await to.welcome('a/b');
    await accepted();
    await tell('XdndDrop', 0, 2000);
    await to.device.next('drop');
    const pasted = paste(offer, 'a/b');
    offer.finish();
    const request = await peer.take('SelectionRequest');
    const finished = await peer.x.atom('XdndFinished');
    expect(peer.x.events.map((event) => event.message_type)).not.toContain(finished);
    await peer.answer(request, ['a/b', 'late']);
    expect(String(await pasted)).toBe('late');
    expect((await peer.takeMessage('XdndFinished'))[1]).toBe(1);
  });

  test('a drop that is not accepted is finished as a failure', async () => {
    const { to, peer, tell } = await hover({ 'a/b': null });
    await to.welcome(null);
    expect((await peer.takeMessage('XdndStatus'))[1] & 1).toBe(0);
    await tell('XdndDrop', 0, 2000);
    expect((await peer.takeMessage('XdndFinished')).slice(1, 3)).toEqual([0, 0]);
    await to.device.next('leave');
  });

  test.each([
    ['leaves', ({ tell }) => tell('XdndLeave')],
    ['dies', ({ peer }) => peer.x.close()],
  ])('a source that %s leaves the surface', async (_, act) => {
    const drag = await hover({ 'a/b': ['a/b', 'x'] });
    const { id: offer } = await drag.to.welcome('a/b');
    await act(drag);
    await drag.to.device.next('leave');
    expect(await paste(offer, 'a/b')).toHaveLength(0);
  });

  test('a target that dies after the drop is finished as a failure', async () => {
    const { to, peer, tell, accepted } = await hover({ 'a/b': null });
    await to.welcome('a/b');
    await accepted();
    await tell('XdndDrop', 0, 2000);
    await to.device.next('drop');
    to.client.close();
    expect((await peer.takeMessage('XdndFinished'))[1]).toBe(0);
  });
});
