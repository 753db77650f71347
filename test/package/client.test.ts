// The client alone, installed beside the oldest and the newest Lexical that it is tested with.
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'vite';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { neededByWorkspaces, OLDEST_LEXICAL, readManifest } from '../../scripts/dependencies.js';
import { root } from '../../scripts/setup.js';
import { launchBrowser, serveTestPage } from '../support/browser.js';
import { temporaryFolder } from '../support/folders.js';
import { startServer } from '../support/server.js';
import { createProject, succeed } from './projects.js';

const INSTALLING_MS = 900_000;
const NEWEST_LEXICAL = readManifest('node_modules/lexical').version;
const LEXICAL = Object.keys(neededByWorkspaces().peerDependencies).filter((name) => name.includes('lexical'));

const scratch = temporaryFolder(afterAll);
const projects = {};

beforeAll(async () => {
  const packed = await succeed(process.execPath, ['scripts/pack-client.js', scratch], { cwd: root });
  const install = async (version: string) => {
    const packages = [
      join(scratch, packed.trim()),
      'react',
      'react-dom',
      // The stock bindings' tests make headless editors.
      ...[...LEXICAL, '@lexical/headless'].map((name) => `${name}@${version}`),
    ];
    projects[version] = await createProject(join(scratch, version), packages);
  };
  await Promise.all([OLDEST_LEXICAL, NEWEST_LEXICAL].map(install));
}, INSTALLING_MS);

test('it brings nothing native and nothing of the server', () => {
  const modules = join(projects[NEWEST_LEXICAL], 'node_modules');
  const installed = Object.keys(JSON.parse(readFileSync(join(modules, '.package-lock.json'), 'utf8')).packages);
  expect(installed).toContain('node_modules/@glyphsync/client');
  expect(installed.filter((path) => /\/(sharp|pg|libsql|fastify|ioredis|pino)$/.test(path))).toEqual([]);
  expect(readdirSync(modules, { recursive: true }).filter((path) => /\.(node|gyp)$/.test(String(path)))).toEqual([]);
});

test.each(['@glyphsync/client', '@glyphsync/client/session'])('a Session from %s bundles alone', async (name) => {
  const input = join(projects[NEWEST_LEXICAL], 'alone.js');
  writeFileSync(input, `import { Session } from '${name}'; globalThis.Session = Session;`);
  const rolldownOptions = { input };
  const { output } = await build({ configFile: false, logLevel: 'error', build: { write: false, rolldownOptions } });
  const modules = output.flatMap((chunk) => chunk.moduleIds ?? []);
  expect(modules.filter((id) => /node_modules\/(@?lexical|react)\//.test(id))).toEqual([]);
  // The figure in docs/packages.md, with a little room.
  expect(gzipSync(output.find(({ isEntry }) => isEntry).code).length).toBeLessThan(95_000);
});

describe.each([OLDEST_LEXICAL, NEWEST_LEXICAL])('beside Lexical %s', (version) => {
  test('every entry point loads', async () => {
    const imports = ['', '/protocol', '/react', '/session'].map((path) => `await import('@glyphsync/client${path}');`);
    const script = `${imports.join('')} console.log('loaded')`;
    const cwd = projects[version];
    expect(await succeed(process.execPath, ['--input-type=module', '-e', script], { cwd })).toBe('loaded\n');
  });

  test('two people use the mention, the embed and the callout of the example app', async () => {
    cpSync(join(root, 'examples/react'), join(projects[version], 'app'), { recursive: true });
    const entry = join(projects[version], 'app/main.jsx');
    const [browser, site, server] = await Promise.all([launchBrowser(), serveTestPage(entry), startServer()]);
    onTestFinished(() => Promise.all([browser.close(), site.close(), server.close()]));
    const open = (user: string) => browser.open(`${site.url}/?${new URLSearchParams({ server: server.url, user })}`);
    const [ada, bo] = [await open('Ada'), await open('Bo')];
    await ada.locator('[contenteditable=true]').click();
    for (const [typed, button] of [
      ['Ask ', 'Mention'],
      ['about', 'Embed'],
      ['Then', 'Callout'],
    ]) {
      await ada.keyboard.type(typed);
      await ada.getByRole('button', { name: button }).click();
    }
    await ada.keyboard.type('Mind');
    await expect.poll(() => bo.locator('aside').innerText()).toBe('Mind');
    await expect.poll(() => bo.locator('.glyphsync-caret').allInnerTexts()).toEqual(['Ada']);
    await bo.getByLabel('Place').selectOption('Oslo');
    await expect.poll(() => ada.getByLabel('Place').inputValue()).toBe('Oslo');
    await ada.keyboard.type(' the gap');

    const shown = (editor) =>
      [...editor.children].map(
        (block) => `${block.localName} ${block.querySelector('select')?.value ?? block.textContent}`,
      );
    const late = await open('Cy');
    await expect
      .poll(() => late.getByRole('textbox').evaluate(shown))
      .toEqual(['p Ask @Grace about', 'figure Oslo', 'p Then', 'aside Mind the gap', 'p ']);
    expect(await late.locator('.mention').getAttribute('title')).toBe('grace');
  });
});

test(
  `the tests of the editor and of stock documents pass beside Lexical ${OLDEST_LEXICAL}`,
  async () => {
    const run = [
      'node_modules/vitest/vitest.mjs',
      'run',
      '--maxWorkers=1',
      'editor/editing',
      'editor/merges',
      'stock/read',
    ];
    const env = { LEXICAL_FROM: projects[OLDEST_LEXICAL], NO_COLOR: '1' };
    expect(await succeed(process.execPath, run, { cwd: root, env })).toMatch(/Test Files +3 passed/);
  },
  INSTALLING_MS,
);
