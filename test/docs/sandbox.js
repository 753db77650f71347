// A project that has installed Glyphsync, in which one page's examples run in order.
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { root } from '../../scripts/setup.js';
import { MAIN, startProgram, stopGroup } from '../support/command.js';
import { temporaryFolder } from '../support/folders.js';
import { freePort } from '../support/ports.js';

const ADDRESS = /(localhost|127\.0\.0\.1):1234\b/g;
const INSTALLED = ['yjs', 'y-protocols', 'y-websocket', 'ws', 'lexical', '@lexical'];
/** A shell example stops at its first failure, and keeps its variables for the next. */
const SHELL_PRELUDE = `set -aeo pipefail; [ ! -f .variables ] || . ./.variables; trap 'unset GLYPHSYNC_PORT; export -p > "$SANDBOX/.variables"' EXIT`;

export class Sandbox {
  #folder = temporaryFolder(onTestFinished);
  #server;
  #port;

  constructor() {
    const modules = join(this.#folder, 'node_modules');
    mkdirSync(join(modules, '.bin'), { recursive: true });
    symlinkSync(root, join(modules, 'glyphsync'));
    for (const name of INSTALLED) symlinkSync(join(root, 'node_modules', name), join(modules, name));
    const shim = `#!/bin/sh\nexec "${process.execPath}" "${MAIN}" "$@"\n`;
    writeFileSync(join(modules, '.bin/glyphsync'), shim, { mode: 0o755 });
    writeFileSync(join(this.#folder, 'package.json'), '{ "type": "module" }');
  }

  #start({ language, code, line }, { checkOnly = false, env } = {}) {
    const file = `example-${line}.${language}`;
    writeFileSync(join(this.#folder, file), language === 'sh' ? `${SHELL_PRELUDE}; ${code}` : code);
    const [program, checkFlag] = language === 'sh' ? ['bash', '-n'] : [process.execPath, '--check'];
    const PATH = join(this.#folder, 'node_modules/.bin') + delimiter + process.env.PATH;
    const started = startProgram(program, checkOnly ? [checkFlag, file] : [file], {
      cwd: this.#folder,
      detached: true,
      env: { PATH, SANDBOX: this.#folder, npm_config_offline: 'true', ...env },
    });
    onTestFinished(() => stopGroup(started));
    return started;
  }

  checkSyntax(example) {
    return this.#start(example, { checkOnly: true }).finished;
  }

  /** Starts an example that stays up, in place of any earlier one. Resolves to its result if it ends instead. */
  async serve(example) {
    if (this.#server) await stopGroup(this.#server);
    this.#port = await freePort();
    const code = example.code.replaceAll(/\b1234\b/g, this.#port);
    this.#server = this.#start({ ...example, code }, { env: { GLYPHSYNC_PORT: this.#port } });
    let ended;
    void this.#server.finished.then((result) => (ended = { ...result, status: result.status || 'ended' }));
    const isReady = () =>
      fetch(`http://127.0.0.1:${this.#port}/healthz`).then(
        ({ ok }) => ok,
        () => false,
      );
    await expect.poll(() => ended ?? isReady()).toBeTruthy();
    return ended ?? { status: 0 };
  }

  async run(example) {
    if (!this.#server && example.code.match(ADDRESS)) {
      expect(await this.serve({ language: 'sh', code: 'glyphsync serve', line: 0 })).toEqual({ status: 0 });
    }
    const result = await this.#start({ ...example, code: example.code.replaceAll(ADDRESS, `$1:${this.#port}`) })
      .finished;
    return { ...result, printed: (result.stdout + result.stderr).replaceAll(`:${this.#port}`, ':1234') };
  }
}
