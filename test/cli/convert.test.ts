import { mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { hashGlyph } from '@glyphsync/protocol/glyph';
import { expect, onTestFinished, test } from 'vitest';
import { glyphsync, startCommand } from '../support/command.js';
import { temporaryFolder } from '../support/folders.js';
import { genmoji, png } from '../support/images.js';

function folderWith(files) {
  const cwd = temporaryFolder(onTestFinished);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(join(cwd, name, '..'), { recursive: true });
    writeFileSync(join(cwd, name), content);
  }
  return { cwd, convert: (line, input?) => glyphsync(['convert', ...line.split(' ')], { cwd, input }) };
}

const attachment = (name) => `{{\\NeXTGraphic ${name} \\width400 \\height400 \\appleemojiimage}\\'ac}`;

test('the result goes to standard output, and warnings to standard error', async () => {
  const { convert } = folderWith({ 'NOTES.MD': '\ufeff**Hi** ![cat](cat.png)\r\n' });
  const { status, stdout, stderr } = await convert('NOTES.MD --to JSON');
  expect(status).toBe(0);
  expect(JSON.parse(stdout).runs[0]).toEqual({ range: [0, 2], attributes: { bold: true } });
  expect(stderr).toMatch(/^warning: .*cat\.png.*\n$/);
});

test('standard input is read in the format and charset that are named', async () => {
  const { stdout } = await folderWith({}).convert('- --from text --charset koi8-r --to json', Buffer.of(0xc4, 0xc1));
  expect(JSON.parse(stdout).string).toBe('да');
});

test('a .rtfd folder is read with its Genmoji, but a link out of it is not followed', async () => {
  const heic = genmoji();
  const { cwd, convert } = folderWith({
    'Note.rtfd/TXT.rtf': `{\\rtf1\\ansi Hi ${attachment('blue.heic')}${attachment('link.png')}}`,
    'Note.rtfd/blue.heic': heic,
    'private.png': png(),
  });
  symlinkSync('../private.png', join(cwd, 'Note.rtfd/link.png'));
  const { stdout, stderr } = await convert('Note.rtfd/ --to json');
  const { string, glyphs } = JSON.parse(stdout);
  expect(string).toMatch(/^Hi \ufffc[^\ufffc]*$/);
  expect(glyphs).toEqual({
    [hashGlyph(heic)]: expect.objectContaining({ imageContent: Buffer.from(heic).toString('base64') }),
  });
  expect(stderr).toContain('warning: "link.png" is a link');
});

test('--out replaces a file only on success, and keeps its permissions', async () => {
  const { cwd, convert } = folderWith({ 'torn.json': '{"version": 1, "string": "Hel', 'a.md': '*new*' });
  const out = join(cwd, 'out.txt');
  writeFileSync(out, 'old', { mode: 0o600 });
  expect(await convert('torn.json --to text --out out.txt')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^error: Cannot read json: /),
  });
  expect(readFileSync(out, 'utf8')).toBe('old');
  expect(await convert('a.md --to text --out out.txt')).toMatchObject({ status: 0, stdout: '' });
  expect(readFileSync(out, 'utf8').trim()).toBe('new');
  expect(statSync(out).mode & 0o777).toBe(0o600);
  expect(readdirSync(cwd)).toEqual(['a.md', 'out.txt', 'torn.json']);
});

test.each([
  ['nope.md --to text', 'Cannot read nope.md: no such file or directory.'],
  ['folder --to text', 'Cannot read folder: it is a folder without a TXT.rtf, so it is no RTFD document.'],
  ['huge.txt --to text', 'Cannot read huge.txt: it is larger than the limit of 50.0 MiB.'],
  ['folder/a.txt --to text --out nowhere/a.txt', 'Cannot write nowhere/a.txt: no such file or directory.'],
])('"%s" names the file and the cause', async (line, message) => {
  const { cwd, convert } = folderWith({ 'folder/a.txt': 'a', 'huge.txt': '' });
  truncateSync(join(cwd, 'huge.txt'), 50 * 2 ** 20 + 1);
  expect(await convert(line)).toMatchObject({ status: 1, stderr: `error: ${message}\n` });
});

test('a long result reaches a pipe whole, and a reader that leaves early is no failure', async () => {
  const input = 'A line of text.\n'.repeat(20_000);
  const args = ['convert', '-', '--from', 'text', '--to', 'text'];
  expect((await glyphsync(args, { input })).stdout.trim()).toBe(input.trim());
  const { child, finished } = startCommand(args, { input });
  child.stdout.destroy();
  expect(await finished).toMatchObject({ status: 0, stderr: '' });
});

test("pictures come from the file's own folder when a flag asks, and from nowhere else", async () => {
  const { cwd, convert } = folderWith({
    'notes/a.md': '![desk](img/a%20b.png) ![up](../secret.png) ![link](link.png)',
    'notes/img/a b.png': png(),
    'secret.png': png({ width: 9 }),
  });
  symlinkSync(join(cwd, 'secret.png'), join(cwd, 'notes/link.png'));
  expect((await convert('notes/a.md --to text')).stderr).toContain('--local-images');
  const { string, glyphs } = JSON.parse((await convert('notes/a.md --to json --local-images')).stdout);
  expect([string, Object.keys(glyphs)]).toEqual(['\ufffc [up] [link]', [hashGlyph(png())]]);
});

test('a Pages document that is a folder is called what it is', async () => {
  const { convert } = folderWith({ 'Essay.pages/Index.zip': '' });
  expect((await convert('Essay.pages --to text')).stderr).toContain('it is a Pages document');
});
