// The first release, built from git history, so that tests meet its real client, server and data.
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm, symlink } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { startProgram } from './command.js';

const COMMIT = 'f181dc1';
const WORKSPACES = ['protocol', 'server', 'client'];

const root = fileURLToPath(new URL('../..', import.meta.url));
// Below node_modules, so that the release finds the project's own copies of yjs and lexical, which break when doubled.
const home = join(root, 'node_modules/.cache/glyphsync', COMMIT);

const run = (program, args, cwd) =>
  promisify(execFile)(program, args, { cwd }).catch(({ message, stdout }) => {
    throw new Error(`Could not build release ${COMMIT}, which needs a clone with its history. ${message}${stdout}`);
  });
const runTool = (path, args, cwd) => run(process.execPath, [join(root, 'node_modules', path), ...args], cwd);

async function buildIn(folder) {
  const archive = join(folder, 'source.tar');
  await run('git', ['archive', '--output', archive, COMMIT, 'package.json', 'tsconfig.json', ...WORKSPACES], root);
  await run('tar', ['-xf', archive], folder);
  await mkdir(join(folder, 'node_modules/@glyphsync'), { recursive: true });
  for (const name of WORKSPACES) {
    await symlink(join('../..', name), join(folder, 'node_modules/@glyphsync', name));
    await runTool('typescript/bin/tsc', ['--noCheck', '--declaration', 'false'], join(folder, name));
  }
  await runTool('vite/bin/vite.js', ['build'], join(folder, 'client'));
}

async function build() {
  if (existsSync(home)) return home;
  await mkdir(dirname(home), { recursive: true });
  const draft = await mkdtemp(`${home}-`);
  try {
    await buildIn(draft);
    // Of several processes that build at once, the first to finish wins, and none sees half a build.
    await rename(draft, home).catch((error) => existsSync(home) || Promise.reject(error));
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
  return home;
}

let building;

/** The full path of a file of the built release, such as `client/dist/app/index.html`. */
export const releasedPath = async (path = '') => join(await (building ??= build()), path);

/**
 * A module of the release: `protocol`, `protocol/document`, `client`, `server`, or any file or folder below a
 * workspace's `src`, such as `client/editor/binding/binding`.
 */
export async function importReleased(name) {
  const [workspace, ...rest] = name.split('/');
  const base = await releasedPath(join(workspace, 'dist', ...rest));
  const file = existsSync(`${base}.js`) ? `${base}.js` : join(base, 'index.js');
  return import(/* @vite-ignore */ pathToFileURL(file).href);
}

/** The release's `glyphsync` command. Give it to `spawnServer` as `main` to run the released server. */
export const releasedMain = () => releasedPath('server/dist/cli/main.js');

/** Runs the release's `glyphsync` to its end. */
export const releasedGlyphsync = async (args, options) =>
  startProgram(process.execPath, [await releasedMain(), ...args], options).finished;
