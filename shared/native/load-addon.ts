import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { addonAdvice } from './addon-advice';

/** The installed package's folder, whether this runs from a bundle or from source. */
export function packageRoot(from: string = __dirname): string {
  return existsSync(join(from, 'package.json')) || from === '/' ? from : packageRoot(dirname(from));
}

/** Loads the target `name` of `binding.gyp`. The caller declares its shape. */
export function loadAddon<Addon>(name: string): Addon {
  const module = { exports: {} };
  try {
    process.dlopen(module, join(packageRoot(), 'build', 'Release', `${name}.node`));
  } catch (error) {
    throw Object.assign(error as Error, { message: addonAdvice((error as Error).message, packageRoot()) });
  }
  return module.exports as Addon;
}
