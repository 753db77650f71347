// In a published package `@glyphsync/protocol` is no package of its own. So the built files are made to import it by
// relative path, which names the same file in the checkout too.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative, sep } from 'node:path';
import { root } from './setup.js';

const WORKSPACE_IMPORT = /((?:from|import) ?\(?)(['"])(@glyphsync\/[\w/-]+)\2/g;
const { resolve } = createRequire(import.meta.url);

/** Rewrites `folder` in `base`, which is the checkout or a copy laid out as it is. */
export function importByPath(base, folder) {
  const names = readdirSync(join(base, folder), { recursive: true }).filter((name) => /\.(js|d\.ts)$/.test(name));
  for (const name of names) {
    const source = readFileSync(join(base, folder, name), 'utf8');
    const linked = source.replace(WORKSPACE_IMPORT, (_match, keyword, quote, imported) => {
      const path = relative(dirname(join(root, folder, name)), resolve(imported)).replaceAll(sep, '/');
      return keyword + quote + (path.startsWith('.') ? path : `./${path}`) + quote;
    });
    if (linked !== source) writeFileSync(join(base, folder, name), linked);
  }
}
