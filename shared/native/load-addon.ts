import { installedFile, packageRoot } from '../installed-files';
import { addonAdvice } from './addon-advice';

export { packageRoot };

/** Loads the target `name` of `binding.gyp`. The caller declares its shape. */
export function loadAddon<Addon>(name: string): Addon {
  const module = { exports: {} };
  try {
    process.dlopen(module, installedFile(`build/Release/${name}.node`));
  } catch (error) {
    throw Object.assign(error as Error, { message: addonAdvice((error as Error).message, packageRoot()) });
  }
  return module.exports as Addon;
}
