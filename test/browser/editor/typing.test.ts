import { expect, onTestFinished, test } from 'vitest';
import { mergeCases } from '../../support/notation.js';
import { startProxy } from '../../support/proxy.js';
import { DISC, useEditors } from './people.js';

const world = useEditors();

async function perform(person, { do: action, at, from = at, to = at, text }) {
  await person.select(from, to);
  if (action === 'type') await person.type(text);
  else if (action === 'glyph') await person.dispatch('INSERT_GLYPH_COMMAND', { hash: DISC.hash });
  else await person.press({ enter: 'Enter', delete: 'Backspace', bold: 'Control+b', italic: 'Control+i' }[action]);
}

const BY_KEYS =
  /repeated letter|glyph inside|overlapping bold and|removals of bold|Enter, and bold|joining, and|both start/;

test.each(mergeCases.filter(({ name }) => BY_KEYS.test(name)))('by real keys: $name', async ({ start, a, b, want }) => {
  const proxy = await startProxy(world.server.url);
  onTestFinished(() => proxy.close());
  const name = await world.create(start);
  const [left, right] = await Promise.all([world.join(name), world.join(name, { url: proxy.url })]);
  proxy.stall();
  for (const step of a) await perform(left, step);
  for (const step of b) await perform(right, step);
  proxy.restore();
  await Promise.all([left.saved(), right.saved()]);
  await expect.poll(left.stored).toBeOneOf(want);
  await right.expectText(await left.stored());
});

test('three glyphs have four caret stops, and are selected and deleted one at a time', async () => {
  const ada = await world.alone('◆◆◆¶next');
  await ada.select(0);
  for (const stop of [1, 2, 3, 4]) {
    await ada.press('ArrowRight');
    await expect.poll(ada.offsets).toEqual([stop, stop]);
  }
  for (const stop of [3, 2, 1, 0]) {
    await ada.press('ArrowLeft');
    await expect.poll(ada.offsets).toEqual([stop, stop]);
  }
  for (const end of [1, 2, 3]) {
    await ada.press('Shift+ArrowRight');
    await expect.poll(ada.offsets).toEqual([0, end]);
  }
  await ada.select(4);
  await ada.press('Backspace');
  await ada.expectText('◆◆◆next');
  await ada.press('Backspace');
  await ada.expectText('◆◆next');
  await ada.select(1);
  await ada.type('x');
  await ada.press('Delete');
  await ada.expectText('◆xnext');
});

test('a triple click takes the whole line, glyphs and all, and Home and End pass them', async () => {
  const ada = await world.alone('◆one◆two◆¶next');
  await ada.editor.getByText('one').click({ clickCount: 3 });
  await expect.poll(ada.offsets).toEqual([0, 9]);
  await ada.select(2);
  await ada.press('End');
  await expect.poll(ada.offsets).toEqual([9, 9]);
  await ada.press('Shift+Home');
  await expect.poll(ada.offsets).toEqual([9, 0]);
});

test('families, flags and accents are passed and deleted whole', async () => {
  const graphemes = ['👨‍👩‍👧', '🇫🇷', '🇫🇮', 'e\u0301\u0323', '👍🏽'];
  const ada = await world.alone(`a${graphemes.join('')}`);
  await ada.select(1);
  await ada.press('ArrowRight', 'ArrowRight');
  await expect.poll(ada.offsets).toEqual([13, 13]);
  await ada.press('Delete', 'End');
  graphemes.splice(2, 1);
  while (graphemes.pop()) {
    await ada.press('Backspace');
    await ada.expectText(`a${graphemes.join('')}`);
  }
});

test('typing goes on in bold and in a custom attribute, but not in a link', async () => {
  const ada = await world.alone('<b>bold</>¶<l>link</>¶<c>note</>¶<b>a◆</>');
  for (const end of [17, 14, 9, 4]) {
    await ada.select(end);
    await ada.type('s');
  }
  await ada.expectText('<b>bolds</>¶<l>link</>s¶<c>notes</>¶<b>a◆s</>');
});

test('Enter, Tab and Backspace go into and out of lists, quotes and code', async () => {
  const ada = await world.alone('- one¶> said¶` code');
  await ada.select(13);
  await ada.press('Enter', 'Tab');
  await ada.type('more');
  await ada.press('ArrowDown');
  await ada.type('out');
  await ada.select(8);
  await ada.press('Enter');
  await ada.type('too');
  await ada.press('Enter', 'Enter');
  await ada.type('plain');
  await ada.select(3);
  await ada.press('Enter', 'Tab');
  await ada.type('two');
  await ada.expectText('- one¶→- two¶> said¶> too¶plain¶` code¶` \tmore¶out');
  await ada.select(8);
  await ada.press('Backspace');
  await ada.select(23);
  await ada.press('Backspace');
  await ada.expectText('- one¶→- two¶said¶> too¶plain¶code¶\tmore¶out');
});

test("undo takes back my words only, also after the other's are saved and I reload", async () => {
  const name = await world.create('');
  const [ada, bo] = await Promise.all([world.join(name), world.join(name)]);
  await ada.select(0);
  await ada.type('Hello');
  await bo.expectText('Hello');
  await bo.select(5);
  await bo.type(' there');
  await ada.expectText('Hello there');
  await ada.press(...Array(6).fill('Control+z'));
  await ada.saved();
  const again = await world.join(name);
  await again.expectText(' there');
  await again.select(0);
  await again.press('Control+z');
  await again.type('Hi');
  await bo.expectText('Hi there');
});

const COMPOSITIONS = [
  { language: 'Japanese', syllables: [['k', 'か', 'かn', 'かん', '漢']], word: '漢' },
  {
    language: 'Korean',
    syllables: [
      ['ㅎ', '하', '한'],
      ['ㄱ', '그', '글'],
    ],
    word: '한글',
  },
];

test.each(COMPOSITIONS)(
  '$language is composed once between and after glyphs, while another edits there',
  async ({ syllables, word }) => {
    const [ada, bo] = await world.together('ab◆◆¶end');
    const devtools = await ada.page.context().newCDPSession(ada.page);
    async function compose(meanwhile) {
      for (const drafts of syllables) {
        for (const text of drafts) {
          await devtools.send('Input.imeSetComposition', {
            text,
            selectionStart: text.length,
            selectionEnd: text.length,
          });
          await meanwhile.shift()?.();
        }
        await devtools.send('Input.insertText', { text: drafts.at(-1) });
      }
    }
    const arrived = (text) => expect.poll(ada.stored).toContain(text);

    await ada.select(3);
    await compose([
      async () => {
        await bo.select(0);
        await bo.type('X');
        await arrived('Xab');
      },
      async () => {
        await bo.select(1, 3);
        await bo.press('Control+b');
        await arrived('<b>ab</>');
      },
    ]);
    await ada.type('!');
    await bo.expectText(`X<b>ab</>◆${word}!◆¶end`);

    await ada.press('End');
    await compose([
      async () => {
        await bo.press('Control+End', 'Enter');
        await bo.type('below');
        // Other paragraphs do not wait for the composition to end.
        await expect.poll(() => ada.editor.innerText()).toContain('below');
      },
    ]);
    await Promise.all([ada, bo].map((person) => person.expectText(`X<b>ab</>◆${word}!◆${word}¶end¶below`)));
  },
);

test('a tab that comes as text, as from a text expander, keeps itself and what is before it', async () => {
  const ada = await world.next('');
  await ada.select(0);
  await ada.type('30');
  await ada.page.keyboard.insertText('\t');
  await ada.type('40');
  await ada.expectText('30\t40');
});
