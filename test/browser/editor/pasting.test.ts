import { tableGrid } from '@glyphsync/protocol/text';
import { describe, expect, test } from 'vitest';
import { DISC, useEditors } from './people.js';

const world = useEditors();

const plain = (text) => ({ 'text/plain': text });
const html = (markup, text = 'unused') => ({ 'text/html': markup, 'text/plain': text });
const paragraphsOf = async ({ page }) => (await page.evaluate(() => window.stored())).paragraphs;
const copied = ({ page }) => page.evaluate(() => navigator.clipboard.readText());

/** The text with each link as `[text](address)`. */
const withLinks = async (person) =>
  (await paragraphsOf(person))
    .map(({ spans }) => spans.map(({ text, attributes: { link } }) => (link ? `[${text}](${link})` : text)).join(''))
    .join('¶');

/** The document's one table as `a|b / c|d`, with `+` between the paragraphs of a cell. */
async function grid(person) {
  const cells = (await paragraphsOf(person)).filter(({ attributes }) => attributes.cell);
  const textOf = ({ spans }) => spans.map(({ text }) => text).join('');
  const rows = cells.length > 0 ? tableGrid(cells).cells : [];
  return rows.map((row) => row.map((cell) => cell.map(textOf).join('+')).join('|')).join(' / ');
}

const VS_CODE = `<div style="color: #cccccc;background-color: #1f1f1f;font-family: Consolas, 'Courier New', monospace;white-space: pre;"><div><span style="color: #569cd6;">if</span><span style="color: #cccccc;"> (a)</span></div><br><div><span style="color: #cccccc;">  </span><span style="color: #dcdcaa;">b</span></div></div>`;
const JETBRAINS = `<div style="background-color:#1e1f22;color:#bcbec4"><pre style="font-family:'JetBrains Mono',monospace;font-size:9.8pt;"><span style="color:#cf8e6d;">if</span> (a)<br><br>  b</pre></div>`;
const XCODE = String.raw`{\rtf1\ansi{\fonttbl\f0\fnil Menlo-Regular;}{\colortbl;\red252\green95\blue163;\red31\green31\blue36;}\f0\cf1\cb2 if\cf0  (a)\par\par   b}`;
const CODE = 'if (a)\n\n  b';

test.each([
  ['paragraphs fill an empty item', '1. a¶1. ¶1. z', 2, html('<p>b</p><p>c</p>'), '1. a¶1. b¶1. c¶1. z'],
  ['paragraphs go on in a nested list', '- a¶→- bz', 3, html('<p>1</p><p>2</p>'), '- a¶→- b1¶→- 2z'],
  [
    'bullets take the kind of their list',
    '1. a¶1. ¶1. z',
    2,
    html('<ul><li>b<ul><li>c</ul><li>d</ul>'),
    '1. a¶1. b¶→- c¶1. d¶1. z',
  ],
  ['paragraphs stay in a quote', '> az', 1, html('<p>1</p><p>2</p>'), '> a1¶> 2z'],
  ['a tick stays with its words', '[x] rent', 0, plain('tax\n'), '[ ] tax¶[x] rent'],
  ['new items are not ticked', '[x] rent', 4, html('<p>!</p><p>tax</p>'), '[x] rent!¶[ ] tax'],
  ['lines after a heading are text', '# a', 1, plain('b\nc'), '# ab¶c'],
  ['a letter joins a link', '<l>lnk</>', 1, plain('i'), '<l>link</>'],
  ['styled letters join a link', '<l>lk</>', 1, html('<b>in</b>'), '<l>l</><bl>in</><l>k</>'],
  ['a letter after a link stays outside', '<l>link</>', 4, plain('s'), '<l>link</>s'],
  ['Markdown is converted', '', 0, plain('# Plan\n\n- [x] **milk**\n- [ ] tea'), '# Plan¶[x] <b>milk</>¶[ ] tea'],
  ['Markdown is converted in a line', 'a  z', 2, plain('**b** c'), 'a <b>b</> c z'],
  ['Markdown stays literal in code', '` ', 0, plain('**b** c'), '` **b** c'],
  ['code from VS Code', '', 0, html(VS_CODE, CODE), '` if (a)¶` ¶`   b¶'],
  ['code from a JetBrains editor', '', 0, html(JETBRAINS, CODE), '` if (a)¶` ¶`   b¶'],
  ['code from Xcode', '', 0, { 'text/rtf': XCODE, 'text/plain': CODE }, '` if (a)¶` ¶`   b¶'],
  ['one cell of a sheet is its text', 'ab', 1, html('<table><tr><td>1</td></tr></table>', '1\r\n'), 'a1b'],
  ['lines indented with tabs are no table', '', 0, plain('\ta\n\tb'), '\ta¶\tb'],
])('%s', async (_name, start, caret, flavours, expected) => {
  const ada = await world.next(start);
  await ada.select(caret);
  await ada.paste(flavours);
  await ada.expectText(expected);
});

test('code keeps its language and loses its theme, and a part of a line becomes inline code', async () => {
  const ada = await world.next('¶a');
  await ada.select(0);
  await ada.paste({ ...html(VS_CODE, CODE), 'vscode-editor-data': '{"version":1,"mode":"typescriptreact"}' });
  await expect.poll(ada.stored).toContain('` if');
  await ada.press('Control+End');
  await expect.poll(ada.offsets).toEqual([14, 14]);
  await ada.paste(html(VS_CODE.replace(/<br>.*/, '</div>'), 'if (a)'));
  await expect.poll(ada.stored).toContain('¶aif');
  const paragraphs = await paragraphsOf(ada);
  expect(paragraphs[0]).toEqual({
    attributes: { block: 'code', language: 'typescript' },
    spans: [{ text: 'if (a)', attributes: {} }],
  });
  expect(paragraphs.at(-1).spans[1]).toEqual({ text: 'if (a)', attributes: { code: true } });
});

test.each([
  ['a word of a ticked item', '[x] pay rent¶', [4, 8], '[x] pay rent¶rent'],
  ['a word of a heading', '# pay rent¶', [0, 3], '# pay rent¶pay'],
  ['a whole ticked item', '[x] pay rent¶', [0, 8], '[x] pay rent¶[x] pay rent'],
])('%s is copied into an empty line', async (_name, start, range, expected) => {
  const ada = await world.next(start);
  await ada.select(...range);
  await ada.press('Control+c');
  await ada.select(9);
  await ada.press('Control+v');
  await ada.expectText(expected);
});

describe('links', () => {
  test.each([
    ['see https://a.example/x_(y). ', 'see [https://a.example/x_(y)](https://a.example/x_(y)). '],
    ['(www.example.de) ok', '([www.example.de](https://www.example.de)) ok'],
    ['ada@example.com\nok', '[ada@example.com](mailto:ada@example.com)¶ok'],
  ])('typing %j links the address', async (typed, expected) => {
    const ada = await world.next('');
    await ada.select(0);
    await ada.type(typed);
    await expect.poll(() => withLinks(ada)).toBe(expected);
  });

  test.each(['typed', 'pasted'])(
    'undo takes back the link of an address that was %s, and leaves its text',
    async (how) => {
      const ada = await world.next('');
      await ada.select(0);
      await (how === 'typed' ? ada.type('at example.com ') : ada.paste(plain('at example.com ')));
      await expect.poll(() => withLinks(ada)).toBe('at [example.com](https://example.com) ');
      await ada.press('Control+z');
      await ada.expectText('at example.com ');
      await ada.type('x');
      await ada.press('Backspace');
      await ada.type('y');
      await ada.expectText('at example.com y');
    },
  );

  test.each([
    ['a linked address', '<l>https://example.com/</>', 20, '[https://b.example/](https://b.example/)'],
    ['a bare address', 'www.example.com', 15, '[https://b.example/](https://b.example/)'],
    ['linked words', '<l>words</>', 5, '[words](https://b.example/)'],
  ])('an address is pasted over %s', async (_name, start, length, expected) => {
    const ada = await world.next(start);
    await ada.select(0, length);
    await ada.paste(plain('https://b.example/'));
    await expect.poll(() => withLinks(ada)).toBe(expected);
  });

  test('a link that shows its address follows it as it is edited', async () => {
    const ada = await world.next('<l>https://example.com/</>');
    await ada.select(15);
    await ada.type('s');
    await expect.poll(() => withLinks(ada)).toBe('[https://examples.com/](https://examples.com/)');
  });

  test.each([
    ['a <l>teh</> b', 'a <l>the</> b'],
    ['<l>a teh b</>', '<l>a the b</>'],
    ['a <bl>teh</><l> b</>', 'a <bl>the</><l> b</>'],
  ])('correcting the word in %s keeps one link', async (start, expected) => {
    const ada = await world.next(start);
    await ada.select(2, 5);
    await ada.editor.evaluate((element) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.setData('text/plain', 'the');
      element.dispatchEvent(
        new InputEvent('beforeinput', { inputType: 'insertReplacementText', dataTransfer, cancelable: true }),
      );
    });
    await ada.expectText(expected);
  });

  test('a word that is typed over, and a glyph, stay in their link', async () => {
    const ada = await world.next('<l>a teh b</>');
    await ada.select(2, 5);
    await ada.type('the');
    await ada.dispatch('INSERT_GLYPH_COMMAND', { hash: DISC.hash });
    await ada.expectText('<l>a the◆ b</>');
  });
});

describe('cells', () => {
  const TABLE = '¶|a1| A¶|b1| B¶|a2| C¶|b2| D¶end';
  const SHEET = html('<table><tr><td>1</td><td>2</td></tr><tr><td></td><td>4</td></tr></table>', '1\t2\r\n\t4\r\n');

  test.each([
    ['a sheet over four cells', ['A', 'D'], SHEET, '1|2 / |4'],
    ['a sheet over cells selected backwards', ['D', 'A'], SHEET, '1|2 / |4'],
    ['a sheet at the last cell', 8, SHEET, 'A|B| / C|1|2 / ||4'],
    ['tab-separated text at a cell', 4, plain('1\t"x\r\n""y"""\r\n'), 'A|1|x+"y" / C|D|'],
    ['lines over a column', ['B', 'D'], plain('1\n2\n3\n'), 'A|1 / C|2 / |3'],
    ['one value over four cells', ['A', 'D'], html('<i>0</i>'), '0|0 / 0|0'],
    ['a row over two rows', ['A', 'D'], plain('1\t2'), '1|2 / 1|2'],
    ['lines in one cell', 2, plain('1\n2'), 'A1+2|B / C|D'],
  ])('%s', async (_name, place, flavours, expected) => {
    const ada = await world.next(TABLE);
    await (Array.isArray(place) ? ada.selectCells(...place) : ada.select(place));
    await ada.paste(flavours);
    await expect.poll(() => grid(ada)).toBe(expected);
    expect(await ada.editor.locator('td').count()).toBe(expected.split(/[|/]/).length);
    await ada.press('Control+z');
    await ada.expectText(TABLE);
  });

  test('cells that nobody has written are filled', async () => {
    const ada = await world.next('|a1| A¶|b1| B¶|a2| C');
    await ada.select(0);
    await ada.paste(SHEET);
    await expect.poll(() => grid(ada)).toBe('1|2 / |4');
  });

  test('tab-separated text outside a table becomes one', async () => {
    const ada = await world.next('');
    await ada.select(0);
    await ada.paste(plain(SHEET['text/plain']));
    await expect.poll(() => grid(ada)).toBe('1|2 / |4');
  });

  test('cells are cut as tab-separated text, and pasted elsewhere in their table with their glyphs', async () => {
    const ada = await world.next('|a1| A¶|b1| B¶|b1| ◆¶|a2| C¶|b2| D¶end');
    await ada.select(0, 13);
    await ada.press('Control+c');
    await expect.poll(() => copied(ada)).toBe('A\t"B\n[a blue disc]"\nC\tD\nend');
    await ada.select(13);
    await ada.selectCells('A', 'B a blue disc');
    await ada.press('Control+x');
    await expect.poll(() => copied(ada)).toBe('A\t"B\n[a blue disc]"');
    await ada.editor.getByText('C').click();
    await ada.press('Control+v');
    await ada.expectText('|a1| ¶|b1| ¶|a2| A¶|b2| B¶|b2| ◆¶end');
  });
});
