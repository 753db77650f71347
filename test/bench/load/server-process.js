// Runs a contender in a process of its own, on loopback, and asks it what it has used.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { root } from '../../../scripts/setup.js';
import { freePort } from '../../support/ports.js';
import { options } from '../runner/options.js';

const HOST = '127.0.0.1';
const PATIENCE_MS = 120_000;
/** A server is idle when it uses less than this share of a core for this long. The profiler itself uses some. */
const IDLE = { milliseconds: 200, share: 0.05, shareWithProfiler: 0.25 };

async function accepts(port) {
  const socket = connect(port, HOST);
  return once(socket, 'connect')
    .then(() => true)
    .catch(() => false)
    .finally(() => socket.destroy());
}

class ServerProcess {
  #child;
  #exited;
  #log = '';

  constructor(contender, port, folder) {
    this.contender = contender;
    this.port = port;
    this.url = `ws://${HOST}:${port}`;
    const flags = ['--expose-gc', '--import', new URL('probe.js', import.meta.url).href];
    if (options.profile) flags.push('--cpu-prof', '--cpu-prof-dir', join(options.profile, contender.name));
    // Nothing else is inherited: a GLYPHSYNC_ variable in the caller's shell must not change the defaults.
    const env = { BENCH_PARENT: process.pid, ...contender.environment?.(String(port), folder) };
    this.#child = spawn(process.execPath, [...flags, ...contender.command(String(port), folder)], {
      env,
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    this.#child.stderr.on('data', (text) => (this.#log = (this.#log + text).slice(-2000)));
    this.#exited = once(this.#child, 'exit');
  }

  /** CPU time in milliseconds, of all threads and child processes, and resident memory in bytes. */
  async usage({ collect = false } = {}) {
    this.#child.send({ collect }, () => {});
    const answer = await Promise.race([once(this.#child, 'message'), this.#exited.then(() => undefined)]);
    if (!answer) throw new Error(`${this.contender.name} exited.\n${this.#log}`);
    return answer[0];
  }

  async #until(what, condition) {
    const deadline = performance.now() + PATIENCE_MS;
    while (!(await condition())) {
      if (performance.now() > deadline) throw new Error(`${this.contender.name} did not ${what}.\n${this.#log}`);
    }
  }

  async ready() {
    await this.#until('start', async () => {
      await sleep(20);
      await this.usage();
      return accepts(this.port);
    });
  }

  /** Waits until the server has finished whatever it put off, and gives its usage then. */
  async idle() {
    let usage = await this.usage();
    await this.#until('fall idle', async () => {
      const before = usage;
      await sleep(IDLE.milliseconds);
      usage = await this.usage();
      return usage.cpu - before.cpu < IDLE.milliseconds * (options.profile ? IDLE.shareWithProfiler : IDLE.share);
    });
    return usage;
  }

  /** Resident memory in bytes, once garbage is collected and its pages have been handed back. */
  async memory() {
    for (let pass = 0; pass < 2; pass++) {
      await this.usage({ collect: true });
      await this.idle();
    }
    return (await this.usage()).memory;
  }

  async stop(signal = 'SIGTERM') {
    this.#child.kill(signal);
    const overdue = setTimeout(() => this.#child.kill('SIGKILL'), 30_000);
    await this.#exited;
    clearTimeout(overdue);
  }
}

export async function withServer(contender, folder, work) {
  const server = new ServerProcess(contender, await freePort(), folder);
  try {
    await server.ready();
    return await work(server);
  } finally {
    await server.stop();
  }
}

/** The folder is in the checkout, because the system's temporary folder may be in memory, where commits are free. */
export async function withFolder(work) {
  const parent = join(root, 'test/bench/results');
  mkdirSync(parent, { recursive: true });
  const folder = mkdtempSync(join(parent, 'data-'));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export const withNewServer = (contender, work) => withFolder((folder) => withServer(contender, folder, work));
