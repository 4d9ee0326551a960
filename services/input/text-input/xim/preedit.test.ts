import { PreeditBuffer } from './preedit';

const [reverse, underline] = [1, 2];

test('XIM counts characters, and Wayland bytes', () => {
  const buffer = new PreeditBuffer();
  buffer.draw(0, 0, 'a😀한', [], 3);
  buffer.draw(2, 1, 'é', [], 2);
  expect(buffer.describe()).toEqual({ text: 'a😀é', cursorBegin: 5, cursorEnd: 5 });
  buffer.draw(0, 2, '', [], 9);
  expect(buffer.describe()).toEqual({ text: 'é', cursorBegin: 2, cursorEnd: 2 });
});

test('feedback alone moves the marked clause, which is the range of the cursor', () => {
  const buffer = new PreeditBuffer();
  buffer.draw(0, 0, '日本語', [reverse, reverse, underline], 0);
  expect(buffer.describe()).toEqual({ text: '日本語', cursorBegin: 0, cursorEnd: 6 });
  buffer.draw(0, 3, '', [underline, underline, reverse], 0);
  expect(buffer.describe()).toEqual({ text: '日本語', cursorBegin: 6, cursorEnd: 9 });
});
