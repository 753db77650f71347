// Edits that must land in the right place, by real keys, mouse and clipboard.
import { expect, test } from 'vitest';
import { choose, editorOf, move, saved, useSite } from './driver.js';

const site = useSite();
const CLIPBOARD = { permissions: ['clipboard-read', 'clipboard-write'] };

/** What a page draws, in the notation of blocks.js. */
const drawn = (page) =>
  editorOf(page).evaluate((root) => {
    const blocks = root.querySelectorAll('table, :is(p, li, h1):not(table *, :has(li))');
    const cellOf = (cell) => [...cell.querySelectorAll('p')].map((p) => p.textContent).join('+');
    const lines = [...blocks].map((block) => {
      if (block.rows) return `{${[...block.rows].map((row) => [...row.cells].map(cellOf).join('|')).join(';')}}`;
      const box = { true: '[x] ', false: '[ ] ' }[block.ariaChecked];
      return (box ?? { LI: '- ', H1: '# ' }[block.tagName] ?? '') + block.textContent;
    });
    // Lexical keeps a space of no width in a word that is being composed.
    return lines.join('¶').replaceAll('\u200b', '');
  });

const expectDrawn = (pages, ...wanted) =>
  expect
    .poll(async () => {
      const all = new Set(await Promise.all([pages].flat().map(drawn)));
      return all.size === 1 && wanted.includes([...all][0]) ? wanted : [...all];
    })
    .toEqual(wanted);

/** A point at the `start`, `middle` or `end` of some text. */
const pointOf = (page, text, where) =>
  editorOf(page).evaluate(
    (root, [wanted, share]) => {
      const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
      while (!walker.nextNode().data.includes(wanted));
      const range = new Range();
      range.setStart(walker.currentNode, walker.currentNode.data.indexOf(wanted));
      range.setEnd(walker.currentNode, range.startOffset + wanted.length);
      const { x, y, width, height } = range.getBoundingClientRect();
      return [x + 1 + share * (width - 2), y + height / 2];
    },
    [text, { start: 0, middle: 0.5, end: 1 }[where]],
  );

async function click(page, text, where) {
  await page.mouse.click(...(await pointOf(page, text, where)));
  await move(page, 'Shift');
}

async function together(content) {
  const { name, page } = await site.start(content, CLIPBOARD);
  return [page, await site.openDocument(name, CLIPBOARD)];
}

async function apart(pages, edit) {
  for (const page of pages) {
    await page.context().setOffline(true);
    await page.locator('[data-save-state=offline]').waitFor();
  }
  await edit();
  for (const page of pages) await page.context().setOffline(false);
}

const rowMenu = (page, item) => choose(page, 'Rows and columns', item);

async function compose(page, ...drafts) {
  const devtools = await page.context().newCDPSession(page);
  for (const text of drafts) {
    await devtools.send('Input.imeSetComposition', { text, selectionStart: text.length, selectionEnd: text.length });
  }
  return (text) => devtools.send('Input.insertText', { text });
}

test('a word that is being composed reaches the others, and commits once', async () => {
  const [ada, bo] = await together('x');
  await click(ada, 'x', 'end');
  await ada.keyboard.type(' ');
  const commit = await compose(ada, 'w', 'wor', 'world');
  await expectDrawn([ada, bo], 'x world');
  await commit('worlds');
  await ada.keyboard.type('!');
  await expectDrawn([ada, bo], 'x worlds!');
});

test.each(['online', 'offline'])('a word that is being composed %s survives a reload', async (state) => {
  const { page, expectStored } = await site.start('x');
  await click(page, 'x', 'end');
  await page.keyboard.type(' ');
  await saved(page);
  if (state === 'online') await compose(page, 'w', 'world');
  else await apart([page], () => compose(page, 'w', 'world'));
  await page.reload();
  await expectDrawn(page, 'x world');
  await expectStored().toBe('x world');
});

test('deleting a whole line leaves the next one its own tick, and Enter at its start leaves it too', async () => {
  const { page, expectStored } = await site.start('[x] milk¶[ ] rent¶[x] tax');
  await click(page, 'milk', 'end');
  await move(page, 'Home', 'Shift+ArrowDown', 'Backspace');
  await expectDrawn(page, '[ ] rent¶[x] tax');
  await move(page, 'ArrowDown', 'Home', 'Enter');
  await page.keyboard.type('>');
  await expectDrawn(page, '[ ] rent¶[ ] ¶[x] >tax');
  await expectStored().toBe('[ ] rent¶[ ] ¶[x] >tax');
});

test('a line is made above a task while another ticks it', async () => {
  const [ada, bo] = await together('[ ] milk¶[ ] rent');
  await apart([ada, bo], async () => {
    await click(ada, 'rent', 'end');
    await move(ada, 'Home', 'Enter', 'ArrowUp');
    await ada.keyboard.type('tax');
    await click(bo, 'rent', 'end');
    await bo.keyboard.press('Control+Enter');
  });
  await expectDrawn([ada, bo], '[ ] milk¶[ ] tax¶[x] rent');
});

test('both add a row on top of a table that begins the document', async () => {
  const [ada, bo] = await together('|a1| a¶|b1| b');
  await apart([ada, bo], async () => {
    for (const [page, letter] of [
      [ada, 'A'],
      [bo, 'B'],
    ]) {
      await click(page, 'a', 'end');
      await rowMenu(page, 'Add row above');
      for (const column of [0, 1]) {
        await page.getByRole('cell').nth(column).click();
        await move(page, 'Shift');
        await page.keyboard.type(letter + (column + 1));
      }
    }
  });
  await expectDrawn([ada, bo], '{A1|A2;B1|B2;a|b}', '{B1|B2;A1|A2;a|b}');
});

test('undoing my row keeps it once another has filled it in', async () => {
  const [ada, bo] = await together('|a1| 10¶|b1| 20');
  await click(ada, '10', 'end');
  await rowMenu(ada, 'Add row below');
  await bo.getByRole('cell').nth(2).click();
  await move(bo, 'Shift');
  await bo.keyboard.type('30');
  await move(bo, 'Tab');
  await bo.keyboard.type('40');
  await expectDrawn(ada, '{10|20;30|40}');
  await ada.keyboard.press('Control+z');
  await click(ada, '10', 'end');
  await ada.keyboard.type('!');
  await expectDrawn([ada, bo], '{10!|20;30|40}');
});

test.each([
  { how: 'typed', enter: (page) => page.keyboard.type('5') },
  { how: 'composed', enter: async (page) => (await compose(page, '7', '5'))('5') },
])('what is $how after my row is deleted is not joined to the row above', async ({ enter }) => {
  const [ada, bo] = await together('|a1| 10¶|a2| 20');
  await click(bo, '20', 'end');
  await click(ada, '20', 'end');
  await rowMenu(ada, 'Delete row');
  await expectDrawn([ada, bo], '{10}');
  await enter(bo);
  await expectDrawn([ada, bo], '{10;5}');
});

test('both delete a row, and both undo', async () => {
  const [ada, bo] = await together('|a1| a¶|a2| b');
  await apart([ada, bo], async () => {
    for (const page of [ada, bo]) {
      await click(page, 'b', 'end');
      await rowMenu(page, 'Delete row');
    }
  });
  await Promise.all([saved(ada), saved(bo)]);
  await expectDrawn([ada, bo], '{a}');
  await apart([ada, bo], () => Promise.all([ada, bo].map((page) => page.keyboard.press('Control+z'))));
  await Promise.all([saved(ada), saved(bo)]);
  await expectDrawn([ada, bo], '{a;b}');
});

test('a dragged word takes along what another types in it meanwhile', async () => {
  const [ada, bo] = await together('one twelve three¶last');
  await click(ada, 'twelve', 'start');
  await move(ada, 'Control+Shift+ArrowRight');
  const [x, y] = await pointOf(ada, 'twelve', 'middle');
  await ada.mouse.move(x, y);
  await ada.mouse.down();
  await ada.mouse.move(x + 5, y + 15, { steps: 5 });
  await click(bo, 'twe', 'end');
  await bo.keyboard.type('NEW');
  await expectDrawn(ada, 'one tweNEWlve three¶last');
  const [endX, endY] = await pointOf(ada, 'last', 'end');
  await ada.mouse.move(endX + 20, endY, { steps: 5 });
  await ada.mouse.up();
  await expectDrawn([ada, bo], 'one  three¶lasttweNEWlve');
  await bo.keyboard.type('!');
  await expectDrawn([ada, bo], 'one  three¶lasttweNEW!lve');
});

test.each([
  {
    cut: 'with the break after it',
    keys: ['Home', 'Shift+ArrowDown', 'Control+x', 'End', 'Enter', 'Control+v', 'Backspace'],
  },
  {
    cut: 'and its empty line removed',
    keys: ['Shift+Home', 'Control+x', 'Backspace', 'Control+End', 'Enter', 'Control+v'],
  },
  { cut: 'with the break before it', keys: ['Shift+Home', 'Shift+ArrowLeft', 'Control+x', 'Control+End', 'Control+v'] },
])('a paragraph that is cut $cut and pasted takes along a correction', async ({ keys }) => {
  const [ada, bo] = await together('first¶pay 10 now¶last');
  await apart([ada, bo], async () => {
    await click(ada, 'now', 'end');
    for (const key of keys) {
      const before = await drawn(ada);
      await move(ada, key);
      if (key === 'Control+v') await expect.poll(() => drawn(ada)).not.toBe(before);
    }
    await expectDrawn(ada, 'first¶last¶pay 10 now');
    await click(bo, '10', 'end');
    await move(bo, 'Backspace', 'Backspace');
    await bo.keyboard.type('25');
  });
  await expectDrawn([ada, bo], 'first¶last¶pay 25 now');
});

test('Alt+Shift and the arrows move an item with those under it, a row, and then its table', async () => {
  const { page, expectStored } = await site.start('- one¶→- under¶- two¶|a1| top¶|a2| low¶end');
  await click(page, 'one', 'end');
  await move(page, 'Alt+Shift+ArrowDown');
  await page.keyboard.type('!');
  await expectStored().toBe('- two¶- one!¶→- under¶|a1| top¶|a2| low¶end');
  await click(page, 'low', 'end');
  await move(page, 'Alt+Shift+ArrowUp');
  await expectStored().toBe('- two¶- one!¶→- under¶|a2| low¶|a1| top¶end');
  await move(page, 'Alt+Shift+ArrowUp');
  await page.keyboard.type('?');
  await expectStored().toBe('- two¶|a2| low?¶|a1| top¶- one!¶→- under¶end');
  for (let step = 0; step < 3; step++) await page.keyboard.press('Control+z');
  await expectStored().toBe('- two¶- one!¶→- under¶|a1| top¶|a2| low¶end');
});

test("the grip drags a block and a row, with another's typing and caret", async () => {
  const [ada, bo] = await together('# Title¶words¶|a1| top¶|a2| low¶end');
  async function drag(text, below, meanwhile) {
    await ada.mouse.move(...(await pointOf(ada, text, 'middle')));
    await ada.locator('.drag-grip').hover();
    await ada.mouse.down();
    const [x, y] = await pointOf(ada, below, 'end');
    await ada.mouse.move(x, y + 6, { steps: 4 });
    await meanwhile?.();
    await ada.mouse.up();
  }
  await click(bo, 'words', 'end');
  await drag('words', 'end', async () => {
    await bo.keyboard.type(' and');
    await expectDrawn(ada, '# Title¶words and¶{top;low}¶end');
  });
  await expectDrawn([ada, bo], '# Title¶{top;low}¶end¶words and');
  await bo.keyboard.type(' more');
  await drag('top', 'low');
  await expectDrawn([ada, bo], '# Title¶{low;top}¶end¶words and more');
});
