import { testAndroid } from './android';
import { useDrmDesktop } from './drm';
import { testFlips } from './flips';

describe('a stock server with vertical blanks', () => {
  const desktop = useDrmDesktop({ gpu: 'vkms', daemon: { env: { DEBUG: '12to11:renderer' } } });
  for (const suite of [testFlips, testAndroid]) suite(desktop);
});
