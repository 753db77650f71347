// Uses only Node's own modules: it runs before anything is installed.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, run } from '../../../scripts/setup.js';

export const peersFolder = join(root, 'test/bench/peers');

/** Installs the peers if their lockfile changed, and gives the path of Node 24, which Hocuspocus needs. */
export function installPeers() {
  const lockfile = readFileSync(join(peersFolder, 'package-lock.json'), 'utf8');
  const installed = join(peersFolder, 'node_modules', '.installed-lockfile');
  if (!existsSync(installed) || readFileSync(installed, 'utf8') !== lockfile) {
    console.error('Installing the peers and Node 24…');
    run('npm', ['ci', '--prefer-offline', '--loglevel=error'], {
      cwd: peersFolder,
      shell: process.platform === 'win32',
    });
    writeFileSync(installed, lockfile);
  }
  return join(peersFolder, 'node_modules/node/bin/node');
}
