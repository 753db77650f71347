import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { readManifest } from '../../scripts/dependencies.js';
import { root } from '../../scripts/setup.js';
import { createProgram } from '../../server/dist/cli/program.js';
import { glyphsync } from '../support/command.js';
import { temporaryFolder } from '../support/folders.js';

const { commands } = createProgram();

test("--version is the package's", async () => {
  expect(await glyphsync(['--version'])).toMatchObject({ status: 0, stdout: `${readManifest().version}\n` });
});

test('help that was asked for is a result, and help for want of a command is an error', async () => {
  expect(await glyphsync(['serve', '--help'])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/GLYPHSYNC_PORT[^]*connections=50000[^]*Examples:/),
  });
  expect(await glyphsync([])).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining('Commands:') });
});

test('the manual names every command and flag', () => {
  const page = readFileSync(join(root, 'docs/commands.md'), 'utf8');
  const names = commands.flatMap((command) => [
    `## ${command.name()}`,
    ...command.options.map(({ long }) => `\`${long}`),
  ]);
  expect(names.filter((name) => !page.includes(name))).toEqual([]);
});

test.each([
  ['sevre', 'Did you mean serve?'],
  ['serve --port 1e3', 'a whole number from 0 to 65535'],
  ['serve --port 0 --limit conections=1', 'no limit named "conections"'],
  ['serve --port 0 --webhook somewhere', 'needs a --webhook-secret'],
  ['convert a.md --to odt', 'The formats are json, '],
  ['export notes --format json --data d --url somewhere', '--url and --data name two places'],
  ['token --secret s --role owner', 'read, write, admin'],
  ['gc --grace soon', 'such as 12h'],
])('"%s" is refused as wrong arguments', async (line, cause) => {
  const result = await glyphsync(line.split(' '), { cwd: temporaryFolder(onTestFinished) });
  expect(result).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(cause) });
});

test('a command that only reads does not make a data folder where there is none', async () => {
  const data = join(temporaryFolder(onTestFinished), 'typo');
  expect(await glyphsync(['check', '--data', data])).toMatchObject({
    status: 1,
    stderr: `error: There is no Glyphsync data in ${data}.\n`,
  });
  expect(existsSync(data)).toBe(false);
});
