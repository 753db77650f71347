import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { transformWithOxc } from 'vite';

const SOURCE = fileURLToPath(new URL('src/service-worker/service-worker.ts', import.meta.url));

/** Emits `/service-worker.js` with the list of the page's files. Its text changes with them, which makes browsers update. */
export function serviceWorker() {
  return {
    name: 'glyphsync:service-worker',
    generateBundle: {
      order: 'post',
      async handler(_options, bundle) {
        const hash = createHash('sha256');
        const names = Object.keys(bundle).sort();
        for (const name of names) hash.update(name).update(bundle[name].code ?? bundle[name].source);
        const release = {
          id: hash.digest('hex').slice(0, 16),
          files: names.filter((name) => !/\.(?:html|map|md)$/.test(name)),
        };
        const { code } = await transformWithOxc(await readFile(SOURCE, 'utf8'), SOURCE, { sourceType: 'script' });
        const source = `const RELEASE = ${JSON.stringify(release)};\n${code}`;
        this.emitFile({ type: 'asset', fileName: 'service-worker.js', source });
      },
    },
  };
}
