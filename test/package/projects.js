// Projects outside the checkout that install Glyphsync as a user does, from the registry that npm is set up with.
import { cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { root } from '../../scripts/setup.js';
import { startProgram } from '../support/command.js';

/** An install that tries to compile anything fails. */
const NO_COMPILER = { CC: 'false', CXX: 'false', MAKE: 'false' };

/** The variables with which `node`, `npm` and `npx` run on the given Node. */
export const using = (node) => ({ PATH: dirname(node) + delimiter + process.env.PATH });

export async function succeed(program, args, options) {
  const { status, stdout, stderr } = await startProgram(program, args, options).finished;
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} ended with ${status}.\n${stdout}${stderr}`);
  return stdout;
}

/** A repository of the checkout as it is now, uncommitted work included, with nothing installed or built. */
export async function cloneCheckout(clone) {
  const listing = await succeed('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], { cwd: root });
  const files = listing.split('\0').filter((file) => file && existsSync(join(root, file)));
  for (const file of files) cpSync(join(root, file), join(clone, file));
  const git = (...args) =>
    succeed('git', ['-c', 'user.name=Test', '-c', 'user.email=test@example.com', ...args], { cwd: clone });
  await git('init', '--quiet');
  await git('add', '--all');
  await git('commit', '--quiet', '--no-verify', '--no-gpg-sign', '--message=Checkout');
}

export async function pack(clone, env) {
  const [{ filename, files }] = JSON.parse(await succeed('npm', ['pack', '--json'], { cwd: clone, env }));
  return { path: join(clone, filename), files: files.map(({ path }) => path) };
}

export async function createProject(folder, packages, env) {
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  await succeed('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', ...packages], {
    cwd: folder,
    env: { ...NO_COMPILER, ...env },
  });
  return folder;
}

/** The running Node if it is of that major version, or else one from the `node` package. */
export async function findNode(major, scratch) {
  if (process.versions.node.startsWith(`${major}.`)) return process.execPath;
  return join(await createProject(join(scratch, `node-${major}`), [`node@${major}`]), 'node_modules/node/bin/node');
}
