// An ESLint rule: no more than a few files may import each other in a circle, type imports included.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { root } from './project.mjs';

const imports = new Map();

function importsOf(file) {
  if (!imports.has(file)) {
    const specifiers = [...readFileSync(file, 'utf8').matchAll(/\bfrom '(\.|#shared\/)([^']*)'/g)];
    const paths = specifiers.map(([, start, rest]) =>
      start === '.' ? join(dirname(file), `.${rest}.ts`) : join(root, 'shared', `${rest}.ts`),
    );
    imports.set(file, paths.filter(existsSync));
  }
  return imports.get(file);
}

function reachableFrom(file) {
  const reached = new Set(importsOf(file));
  for (const one of reached) for (const next of importsOf(one)) reached.add(next);
  return reached;
}

export const smallImportCycles = {
  meta: { schema: [{ type: 'integer' }] },
  create: (context) => ({
    Program(node) {
      const [mostFiles] = context.options;
      const reached = reachableFrom(context.filename);
      if (!reached.has(context.filename)) return;
      const cycle = [...reached].filter((file) => reachableFrom(file).has(context.filename));
      if (cycle.length <= mostFiles) return;
      const names = cycle.map((file) => relative(root, file)).join(', ');
      const message = `${cycle.length} files import each other: ${names}. Hand a part what it uses, not the hub.`;
      context.report({ node, loc: { line: 1, column: 0 }, message });
    },
  }),
};
