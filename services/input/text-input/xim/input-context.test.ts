import { InputContext } from './input-context';
import { card16, card32, Xim } from './packets';
import { chooseStyle } from './styles';

const names = ['inputStyle', 'preeditAttributes', 'statusAttributes', 'fontSet', 'area', 'spotLocation'];
const layout = { spot: { x: 40, y: 50 }, area: { x: 10, y: 10, width: 400, height: 300 }, scale: 2 };

function unpack(list: Buffer) {
  const attributes = {};
  for (let at = 0; at < list.length; at += 4 + ((list.readUInt16LE(at + 2) + 3) & ~3)) {
    const name = names[list.readUInt16LE(at)];
    const value = list.subarray(at + 4, at + 4 + list.readUInt16LE(at + 2));
    attributes[name] = name.endsWith('Attributes') ? unpack(value) : value;
  }
  return attributes;
}

function sessionWith(wanted, offered, ask = async () => null) {
  return {
    id: 1,
    x: { actor: { config: { resources: { ximFont: 'fixed' } } } },
    transport: { ask },
    style: chooseStyle(wanted, offered),
    attributeIds: new Map(names.map((name, id) => [name, id])),
    contexts: new Set(),
  };
}

/** The attributes of the XIM_CREATE_IC that a method with these styles gets. */
function created(wanted, offered) {
  const ask = jest.fn(async () => null);
  new InputContext(sessionWith(wanted, offered, ask), 77, layout, {});
  const [type, , list] = ask.mock.calls[0];
  expect(type).toBe(Xim.createIc);
  return unpack(list);
}

const fontSet = Buffer.from('\x05\x00fixed');

test('off the spot, the status and the preedit share a strip at the foot of the window', () => {
  expect(created(['offTheSpot', 'overTheSpot'], [0x404, 0x101])).toEqual({
    inputStyle: card32(0x101),
    statusAttributes: { fontSet, area: card16(10, 262, 100, 48) },
    preeditAttributes: { fontSet, area: card16(110, 262, 300, 48) },
  });
});

test('a style that the method lacks is passed over', () => {
  expect(created(['onTheSpot', 'overTheSpot'], [0x101, 0x404])).toEqual({
    inputStyle: card32(0x404),
    preeditAttributes: { fontSet, spotLocation: card16(40, 50) },
  });
});

test.each([
  ['eacute', 0xe9, 'é'],
  ['U20AC', 0x10020ac, '€'],
  ['Return', 0xff0d, ''],
])('a commit of only the keysym %s gives its character, if it has one', (_, keysym, text) => {
  const commit = jest.fn();
  const context = new InputContext(sessionWith(['overTheSpot'], [0x404]), 77, layout, { commit });
  context.handle(Xim.commit, card32(4, keysym));
  expect(commit.mock.calls).toEqual([[text]]);
});
