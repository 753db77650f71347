// Packs the built client alone, as @glyphsync/client, into the folder given or the checkout. Prints the tarball's name.
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { neededByWorkspaces, readManifest } from './dependencies.js';
import { root, run } from './setup.js';
import { importByPath } from './workspace-imports.js';

const FILES = ['LICENSE', 'README.md', 'protocol/dist', 'protocol/src', 'client/dist', 'client/src'];
/** The web page is served by the server, which has its own copy. */
const PAGE = /client[\\/](dist|src)[\\/](app|service-worker)$/;

const { version, keywords, license, type, engines, exports } = readManifest();
const manifest = {
  name: '@glyphsync/client',
  version,
  description: 'The client of Glyphsync: sessions, the Lexical binding and its React plugin, without the server',
  keywords,
  license,
  type,
  engines,
  sideEffects: false,
  exports: {
    '.': exports['./client'],
    ...Object.fromEntries(Object.entries(exports).filter(([path]) => path !== './client' && path !== './server')),
  },
  ...neededByWorkspaces(['protocol', 'client']),
};

const stage = mkdtempSync(join(tmpdir(), 'glyphsync-client-'));
process.on('exit', () => rmSync(stage, { recursive: true, force: true }));
for (const path of FILES)
  cpSync(join(root, path), join(stage, path), { recursive: true, filter: (source) => !PAGE.test(source) });
importByPath(stage, 'client/dist');
writeFileSync(join(stage, 'package.json'), `${JSON.stringify(manifest, undefined, 2)}\n`);
run('npm', ['pack', '--loglevel=error', '--pack-destination', resolve(process.argv[2] ?? root)], {
  cwd: stage,
  shell: process.platform === 'win32',
});
