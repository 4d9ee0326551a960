import { addonAdvice } from './addon-advice';

test.each([
  ['libX11.so.6', 'libx11-6'],
  ['libxcb.so.1', 'libxcb1'],
  ['libxcb-dri3.so.0', 'libxcb-dri3-0'],
  ['libxcb-cursor.so.0', 'libxcb-cursor0'],
  ['libxkbcommon-x11.so.0', 'libxkbcommon-x11-0'],
  ['libEGL.so.1', 'libegl1'],
  ['libGLESv2.so.2', 'libgles2'],
])('%s is in the package %s', (library, name) => {
  const complaint = `${library}: cannot open shared object file: No such file or directory`;
  expect(addonAdvice(complaint, '/opt/12to11').split('apt-get install ')[1]).toBe(name);
});
