// The published package needs whatever its workspaces do. `npm run sync-dependencies` copies their lists to its manifest.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { root } from './setup.js';

// Nothing of ours imports `light-my-request`: the server pins it for fastify, because later releases need Node 22.
// `@types/ws` is no development dependency, because the server's published declarations mention `ws`.

const PUBLISHED = ['protocol', 'server', 'client'];
/** These break when they are loaded twice, so an app's own copies must be the ones that are used. */
const SHARED_WITH_APP = /^(yjs|lexical|@lexical\/.+)$/;

/** Lexical makes a minor release every month, and most change nothing that we use. Tests run the oldest and newest. */
export const OLDEST_LEXICAL = '0.50.0';
const peerRange = ([name, range]) => [name, name.includes('lexical') ? `>=${OLDEST_LEXICAL} <1` : range];

export const readManifest = (folder = '.') => JSON.parse(readFileSync(join(root, folder, 'package.json'), 'utf8'));

export function neededByWorkspaces(folders = PUBLISHED) {
  const ranges = new Map();
  for (const [name, range] of folders.flatMap((folder) => Object.entries(readManifest(folder).dependencies))) {
    if (name.startsWith('@glyphsync/')) continue;
    if ((ranges.get(name) ?? range) !== range) throw new Error(`The workspaces want two versions of ${name}.`);
    ranges.set(name, range);
  }
  const sorted = [...ranges].sort(([a], [b]) => a.localeCompare(b, 'en'));
  const optional = folders.flatMap((folder) => Object.entries(readManifest(folder).peerDependencies ?? {}));
  const peers = [...sorted.filter(([name]) => SHARED_WITH_APP.test(name)), ...optional];
  return {
    dependencies: Object.fromEntries(sorted.filter(([name]) => !SHARED_WITH_APP.test(name))),
    peerDependencies: Object.fromEntries(peers.map(peerRange).sort(([a], [b]) => a.localeCompare(b, 'en'))),
    peerDependenciesMeta: Object.fromEntries(optional.map(([name]) => [name, { optional: true }])),
  };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const manifest = { ...readManifest(), ...neededByWorkspaces() };
  writeFileSync(join(root, 'package.json'), `${JSON.stringify(manifest, undefined, 2)}\n`);
}
