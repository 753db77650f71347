// Brings a checkout to a runnable state. Uses only Node's own modules: it runs before anything is installed.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** Runs a program from the repository root, and ends this process with its status if it fails. */
export function run(program, args, options = {}) {
  const { status, error } = spawnSync(program, args, { cwd: root, stdio: 'inherit', ...options });
  if (error) console.error(`Could not run ${program}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

function installIfChanged() {
  const stamp = join(root, 'node_modules', '.installed-lockfile');
  const wanted = createHash('sha256')
    .update(readFileSync(join(root, 'package-lock.json')))
    .update(`${process.platform} ${process.arch}`)
    .digest('hex');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return;
  console.error('Installing dependencies…');
  // The flags of an `npm pack` that led here must not apply to this install.
  run('npm', ['ci', '--include=dev', '--prefer-offline', '--no-dry-run', '--no-json'], {
    stdio: ['inherit', process.stderr, 'inherit'],
    shell: process.platform === 'win32',
  });
  writeFileSync(stamp, wanted);
}

const turbo = join(root, 'node_modules/turbo/bin/turbo');

export const canBuild = () => existsSync(turbo);

/** Runs a turbo task, which skips each package whose inputs did not change. Standard output is left to the caller. */
export function build(task = 'build') {
  run(process.execPath, [turbo, 'run', task], {
    stdio: ['inherit', process.stderr, 'inherit'],
    env: { ...process.env, TURBO_TELEMETRY_DISABLED: '1' },
  });
  // The compiler writes the command as a plain file.
  if (task === 'build') chmodSync(join(root, 'server/dist/cli/main.js'), 0o755);
}

export function setUp(task) {
  installIfChanged();
  build(task);
}
