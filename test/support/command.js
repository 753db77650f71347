import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

export const MAIN = fileURLToPath(new URL('../../server/dist/cli/main.js', import.meta.url));

/** The developer's own settings must not reach a program under test. */
const cleanEnvironment = () =>
  Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(GLYPHSYNC_|npm_|VITEST|NODE_ENV)/.test(name)));

/** Starts a program. `output()` is what it has printed so far, and `finished` resolves when it has ended. */
export function startProgram(program, args, { env, input, ...options } = {}) {
  const child = spawn(program, args, { ...options, env: { ...cleanEnvironment(), ...env } });
  const [out, err] = [[], []];
  child.stdout.on('data', (chunk) => out.push(chunk));
  child.stderr.on('data', (chunk) => err.push(chunk));
  // A program may end without reading its input.
  child.stdin.on('error', () => {}).end(input);
  const output = () => ({ stdout: Buffer.concat(out).toString(), stderr: Buffer.concat(err).toString() });
  const finished = once(child, 'close').then(([status]) => ({ status, ...output(), bytes: Buffer.concat(out) }));
  return { child, output, finished };
}

export const startCommand = (args, { main = MAIN, ...options } = {}) =>
  startProgram(process.execPath, [main, ...args], options);

/** Runs `glyphsync` to its end. */
export const glyphsync = (args, options) => startCommand(args, options).finished;

/** The address that a starting server prints. Rejects if it ends first. */
export function addressOf({ child, output, finished }) {
  return new Promise((resolve, reject) => {
    child.stdout.on('data', () => {
      const address = /listening on (http:\S+)\n/.exec(output().stdout)?.[1];
      if (address) resolve(address);
    });
    finished.then(({ status, stderr }) => reject(new Error(`The server ended with ${status}.\n${stderr}`)), reject);
  });
}

/** Ends a program that was started `detached`, and whatever it started. */
export function stopGroup({ child, finished }) {
  if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid, 'SIGTERM');
  return finished;
}
