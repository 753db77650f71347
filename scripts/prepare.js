// npm runs this before it packs the checkout or installs it from git, and also after every `npm install` in it.
//
// The workspaces are published as one package, in which `@glyphsync/protocol` is no package of its own. So the built
// files are made to import it by relative path, which names the same file in the checkout too.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative, sep } from 'node:path';
import { build, canBuild, root } from './setup.js';

const WORKSPACE_IMPORT = /((?:from|import) ?\(?)(['"])(@glyphsync\/[\w/-]+)\2/g;
const { resolve } = createRequire(import.meta.url);

function importByPath(file) {
  const source = readFileSync(file, 'utf8');
  const linked = source.replace(WORKSPACE_IMPORT, (_match, keyword, quote, name) => {
    const path = relative(dirname(file), resolve(name)).replaceAll(sep, '/');
    return keyword + quote + (path.startsWith('.') ? path : `./${path}`) + quote;
  });
  if (linked !== source) writeFileSync(file, linked);
}

// Without the development tools, as after `npm ci --omit=dev`, whatever was built stays as it is.
if (canBuild()) {
  build();
  for (const folder of ['server/dist', 'client/dist']) {
    const files = readdirSync(join(root, folder), { recursive: true }).filter((name) => /\.(js|d\.ts)$/.test(name));
    for (const name of files) importByPath(join(root, folder, name));
  }
}
