// Builds the web page. The library beside it is built by tsc alone.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';
import { serviceWorker } from './service-worker-plugin.js';

/** Vite lists the licences of what the page imports, but not of what only its worker does. */
function decoderLicense() {
  return {
    name: 'glyphsync:decoder-license',
    generateBundle() {
      const license = readFileSync(new URL(import.meta.resolve('libheif-js/LICENSE')), 'utf8');
      const source = `HEIC is decoded by heic-decode (ISC) and libheif-js, whose licence follows.\n\n${license}`;
      this.emitFile({ type: 'asset', fileName: 'assets/licenses-heic.md', source });
    },
  };
}

export default defineConfig({
  root: 'src/app',
  // An app may attach the server under any path.
  base: './',
  publicDir: false,
  plugins: [decoderLicense(), serviceWorker()],
  // The one import of this name is in `src/background`, whose tasks the page runs in a worker.
  resolve: { alias: { './run.ts': fileURLToPath(new URL('src/app/worker/run.ts', import.meta.url)) } },
  worker: { format: 'es' },
  logLevel: 'warn',
  build: {
    outDir: '../../dist/app',
    emptyOutDir: true,
    // Files, not data: addresses, so that the content security policy need not allow those.
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
    license: { fileName: 'assets/licenses.md' },
    reportCompressedSize: false,
    // A browser test holds the first load to its budget; the large chunks are loaded on demand.
    chunkSizeWarningLimit: Infinity,
  },
});
