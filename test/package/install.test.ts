import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { hashGlyph } from '@glyphsync/protocol/glyph';
import sharp from 'sharp';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { root } from '../../scripts/setup.js';
import { examplesOf } from '../docs/examples.js';
import { launchBrowser } from '../support/browser.js';
import { addressOf, startProgram, stopGroup } from '../support/command.js';
import { temporaryFolder } from '../support/folders.js';
import { genmoji } from '../support/images.js';
import { freePort } from '../support/ports.js';
import { cloneCheckout, createProject, findNode, pack, succeed, using } from './projects.js';

const INSTALLING_MS = 900_000;
const ENTRY_POINTS = ['client', 'protocol', 'server', 'session'];

const scratch = temporaryFolder(afterAll);
const tool = (name: string) => join(root, 'node_modules/.bin', name);
const nodes = {};
const projects = {};
let tarball;

beforeAll(async () => {
  const clone = join(scratch, 'clone');
  await cloneCheckout(clone);
  [nodes[20], nodes[24]] = await Promise.all([findNode(20, scratch), findNode(24, scratch)]);
  // Strict, so that a dependency which has given up Node 20 is noticed.
  const on = (major: number) => ({ ...using(nodes[major]), npm_config_engine_strict: 'true' });
  await Promise.all([
    pack(clone, on(20)).then(async (packed) => {
      tarball = packed;
      projects.tarball = await createProject(join(scratch, 'from-tarball'), [tarball.path], on(20));
    }),
    createProject(join(scratch, 'from-git'), [`git+${pathToFileURL(clone).href}`], on(24)).then((folder) => {
      projects.git = folder;
    }),
  ]);
}, INSTALLING_MS);

function start(args: string[], cwd: string, env = {}) {
  const started = startProgram('npx', ['--offline', ...args], { cwd, env, detached: true });
  onTestFinished(() => stopGroup(started));
  return started;
}

const serve = (project: string, env?) =>
  addressOf(start(['glyphsync', 'serve', '--port', '0', '--data', temporaryFolder(onTestFinished)], project, env));

describe.each(['tarball', 'git'])('installed from %s', (source) => {
  test.each([20, 24])('it serves the page, decodes HEIC and converts on Node %i', async (major) => {
    const options = { cwd: projects[source], env: using(nodes[major]) };
    const imports = ENTRY_POINTS.map((name) => `await import('glyphsync/${name}');`).join('');
    const version = await succeed(
      'node',
      ['--input-type=module', '-e', `${imports} console.log(process.version)`],
      options,
    );
    expect(version).toContain(`v${major}.`);
    const url = await serve(options.cwd, options.env);

    const [, script] = /<script[^>]* src="([^"]+)"/.exec(await (await fetch(`${url}/d/notes`)).text())!;
    expect((await fetch(new URL(script, url))).headers.get('content-type')).toContain('javascript');

    const heic = genmoji();
    const blob = `${url}/api/docs/notes/blobs/${hashGlyph(heic)}`;
    expect((await fetch(blob, { method: 'PUT', body: heic })).status).toBe(201);
    const rendition = await (await fetch(`${blob}?size=32`)).arrayBuffer();
    const pixels = await sharp(rendition).raw().toBuffer();
    const [red, , blue, alpha] = pixels.subarray((16 * 32 + 16) * 4);
    expect({ corner: pixels[3], alpha, isBlue: blue > red + 100 }).toEqual({ corner: 0, alpha: 255, isBlue: true });

    await fetch(`${url}/api/docs/notes/content?format=markdown`, { method: 'PUT', body: '# Hello' });
    expect(await (await fetch(`${url}/api/docs/notes/export?format=html`)).text()).toMatch(/<h1[^>]*>Hello<\/h1>/);
  });
});

test('the tarball holds the licence and no tests or workspace manifests', () => {
  expect(tarball.files).toContain('LICENSE');
  expect(tarball.files.filter((file) => /(^|\/)test\/|.\/package\.json$|node_modules/.test(file))).toEqual([]);
});

test('publint finds nothing', async () => {
  expect(await succeed(tool('publint'), ['run', '--strict', tarball.path])).toContain('All good');
});

test('arethetypeswrong finds nothing', async () => {
  const report = await succeed(tool('attw'), [tarball.path, '--profile', 'esm-only', '--no-definitely-typed']);
  for (const name of ENTRY_POINTS) expect(report).toContain(`glyphsync/${name}`);
});

test("the entry points' types need nothing that a user does not get", async () => {
  const cwd = projects.tarball;
  const source = ENTRY_POINTS.map((name) => `export * as ${name} from 'glyphsync/${name}';`);
  writeFileSync(join(cwd, 'use.ts'), [...source, 'export const wrong: number = "";'].join('\n'));
  const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--types', 'node', '--pretty', 'false'];
  const typeRoots = ['--typeRoots', join(root, 'node_modules/@types/node/..')];
  const { stdout } = await startProgram(tool('tsc'), [...flags, ...typeRoots, 'use.ts'], { cwd }).finished;
  // The one mistake shows that the compiler ran. Other packages' declarations are not ours to mend.
  expect(stdout.match(/^(use\.ts|node_modules\/glyphsync\/).*/gm)).toEqual([expect.stringMatching(/^use\.ts\(5,/)]);
});

test(
  'a new Vite app that follows the README syncs two tabs, with one copy of Yjs and of Lexical',
  async () => {
    const { code } = examplesOf('README.md').find((example) => example.code.includes("from 'glyphsync/client'"));
    const app = await createProject(join(scratch, 'app'), ['vite', 'yjs', 'lexical', tarball.path]);
    const { host } = new URL(await serve(app));
    const page = '<!doctype html><div id="editor" contenteditable></div><script type="module" src="/main.js"></script>';
    writeFileSync(join(app, 'index.html'), page);
    writeFileSync(join(app, 'main.js'), `import 'yjs'; import 'lexical';\n${code.replaceAll('localhost:1234', host)}`);

    await succeed('npx', ['--offline', 'vite', 'build', '--sourcemap', '--manifest'], { cwd: app });
    const chunks = Object.values(JSON.parse(readFileSync(join(app, 'dist/.vite/manifest.json'), 'utf8')));
    const sources = chunks
      .filter(({ file }) => file.endsWith('.js'))
      .flatMap(({ file }) => JSON.parse(readFileSync(join(app, 'dist', `${file}.map`), 'utf8')).sources);
    const copies = sources.flatMap(
      (path) => /(node_modules\/.*)?node_modules\/(yjs|lexical)(?=\/)/.exec(path)?.[0] ?? [],
    );
    expect(new Set(copies)).toEqual(new Set(['node_modules/yjs', 'node_modules/lexical']));

    const port = await freePort();
    const vite = start(['vite', '--host', '127.0.0.1', '--port', String(port), '--strictPort'], app);
    await expect.poll(() => vite.output().stdout).toContain('ready in');
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const tabs = [await browser.open(`http://127.0.0.1:${port}`), await browser.open(`http://127.0.0.1:${port}`)];
    const [first, second] = tabs.map((tab) => tab.locator('#editor[data-lexical-editor][contenteditable=true]'));
    await first.click();
    await first.pressSequentially('Hello');
    await expect.poll(() => second.innerText()).toContain('Hello');
    await second.click();
    await second.press('End');
    await second.pressSequentially(' back');
    await expect.poll(() => first.innerText()).toContain('Hello back');
  },
  INSTALLING_MS,
);
