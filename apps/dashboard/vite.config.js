import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { defineConfig } from 'vite';

/** Reports are passed around, and each holds a copy of these libraries. */
function licenceOf(name) {
  const manifest = createRequire(import.meta.url).resolve(`${name}/package.json`);
  return `${name}: ${readFileSync(join(dirname(manifest), 'LICENSE'), 'utf8').replaceAll('\r', '')}`;
}

// One script and one style sheet, which @proxfleet/jobs puts inline in each page that it makes.
export default defineConfig({
  logLevel: 'warn',
  build: {
    outDir: '../../packages/jobs/page',
    emptyOutDir: true,
    lib: {
      entry: 'src/main.tsx',
      name: 'proxfleet',
      formats: ['iife'],
      fileName: () => 'page.js',
      cssFileName: 'page',
    },
    rolldownOptions: {
      output: { postBanner: `/*! ${['preact', 'uplot'].map(licenceOf).join('\n')}*/` },
    },
  },
});
