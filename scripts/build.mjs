// `npm run build`
await import('./bundle.mjs');
await import('./compile.mjs');
