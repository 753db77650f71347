// Builds the web page. The library beside it is built by tsc alone.
import { defineConfig } from 'vite';
import { serviceWorker } from './service-worker-plugin.js';

export default defineConfig({
  root: 'src/app',
  publicDir: false,
  plugins: [serviceWorker()],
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
