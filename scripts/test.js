import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { findProgram, requirements } from './requirements.js';
import { root, run, setUp } from './setup.js';

function installDebianPackages(packages) {
  if (packages.length === 0 || process.getuid?.() !== 0 || !findProgram(['apt-get'])) return;
  console.error(`Installing ${packages.join(', ')}…`);
  const options = { stdio: 'inherit', env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } };
  spawnSync('apt-get', ['update', '-qq'], options);
  spawnSync('apt-get', ['install', '-y', '-qq', '--no-install-recommends', ...packages], options);
}

function describe({ name, suites, debianPackages, remedy }) {
  const install = debianPackages && `run "sudo apt-get install ${debianPackages.join(' ')}"`;
  return `Left out: ${suites}, for want of ${name}. To enable: ${[install, remedy].filter(Boolean).join(', ')}.`;
}

const unmet = () => requirements.filter(({ isMet }) => !isMet());

setUp();
installDebianPackages(unmet().flatMap(({ debianPackages = [] }) => debianPackages));

const leftOut = unmet();
// At exit, so that the notice is the last thing on the screen whether or not the tests pass.
process.on('exit', () => leftOut.forEach((requirement) => console.error(describe(requirement))));
if (process.env.CI === 'true' && leftOut.some(({ isWaived }) => !isWaived)) {
  console.error('With CI=true every suite must run.');
  process.exit(1);
}

run(process.execPath, [
  join(root, 'node_modules/vitest/vitest.mjs'),
  'run',
  ...leftOut.map(({ suites }) => `--exclude=${suites}`),
  ...process.argv.slice(2),
]);
