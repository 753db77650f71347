import { describe, expect, onTestFinished, test } from 'vitest';
import * as Y from 'yjs';
import { mergeCases, print } from '../../../test/support/notation.js';
import { gridOf, openEditors } from './headless.js';

const MORE_CASES = [
  {
    name: 'a list is made while someone types in it',
    start: 'One¶Two',
    a: [{ do: 'block', block: 'bullet', from: 0, to: 7 }],
    b: [{ do: 'type', at: 7, text: ' more' }],
    want: ['- One¶- Two more'],
  },
  {
    name: 'an item is indented while someone splits it',
    start: '- One¶- Two three',
    a: [{ do: 'indent', at: 5 }],
    b: [{ do: 'enter', at: 8 }],
    want: ['- One¶→- Two ¶- three'],
  },
  {
    name: 'both add an item at the end',
    start: '1. One',
    a: [
      { do: 'enter', at: 3 },
      { do: 'type', text: 'Left' },
    ],
    b: [
      { do: 'enter', at: 3 },
      { do: 'type', text: 'Right' },
    ],
    want: ['1. One¶1. Left¶1. Right', '1. One¶1. Right¶1. Left'],
  },
  {
    name: 'an item is checked while someone types in it',
    start: '[ ] Milk¶[ ] Eggs',
    a: [{ do: 'paragraph', at: 6, attributes: { checked: true } }],
    b: [{ do: 'type', at: 9, text: ', six' }],
    want: ['[ ] Milk¶[x] Eggs, six'],
  },
  {
    name: 'Enter at the start of a paragraph, and typing at the end of the one before',
    start: 'One¶# Two',
    a: [{ do: 'enter', at: 4 }],
    b: [{ do: 'type', at: 3, text: ' more' }],
    want: ['One more¶¶# Two'],
  },
  {
    name: 'typing inside a range made a link',
    start: 'The fox jumped',
    a: [{ do: 'link', from: 0, to: 7 }],
    b: [{ do: 'type', at: 4, text: 'red ' }],
    want: ['<l>The red fox</> jumped'],
  },
  {
    name: 'a link is removed while someone types in it',
    start: '<l>The fox</> jumped',
    a: [{ do: 'link', url: null, from: 0, to: 7 }],
    b: [{ do: 'type', at: 4, text: 'red ' }],
    want: ['The red fox jumped'],
  },
  {
    name: 'a link is split while someone makes part of it bold',
    start: '<l>The fox</>',
    a: [{ do: 'enter', at: 4 }],
    b: [{ do: 'bold', from: 2, to: 6 }],
    want: ['<l>Th</><bl>e </>¶<bl>fo</><l>x</>'],
  },
  {
    name: 'lines become code while someone adds one',
    start: 'a¶b',
    a: [{ do: 'block', block: 'code', from: 0, to: 3 }],
    b: [{ do: 'type', at: 3, text: 'c' }],
    want: ['` a¶` bc'],
  },
];

const TABLE = 'Top¶|a1| A1¶|b1| B1¶|a2| A2¶|b2| B2¶End';

describe.each([
  [1, 2],
  [2, 1],
])('with client ids %i and %i', (...ids) => {
  async function merge(start, a, b) {
    const editors = openEditors(start, ids);
    onTestFinished(editors.close);
    await editors[0].perform(...a);
    await editors[1].perform(...b);
    await editors.sync();
    return editors;
  }

  test.each([...mergeCases, ...MORE_CASES])('$name', async ({ start, a, b, want }) => {
    const editors = await merge(start, a, b);
    const result = print(editors[0].stored());
    expect(want).toContain(result);
    expect(editors.map((editor) => print(editor.shown()))).toEqual([result, result]);
  });

  test('a row is added while another adds a column, and the cell between them is written later', async () => {
    const editors = await merge(
      TABLE,
      [
        { do: 'addRow', cell: [0, 0] },
        { do: 'type', cell: [1, 0], text: 'row' },
      ],
      [
        { do: 'addColumn', cell: [0, 1] },
        { do: 'type', cell: [0, 2], text: 'column' },
      ],
    );
    const merged = [
      ['A1', 'B1', 'column'],
      ['row', '', ''],
      ['A2', 'B2', ''],
    ];
    expect(editors.map(gridOf)).toEqual([merged, merged]);
    expect(editors[0].stored().paragraphs).toHaveLength(2 + 8);

    const deleted = [];
    editors[0].doc.on('afterTransaction', (transaction) =>
      Y.iterateDeletedStructs(transaction, transaction.deleteSet, ({ content }) => {
        if (!(content instanceof Y.ContentDeleted)) deleted.push(content);
      }),
    );
    await editors[0].perform({ do: 'type', cell: [1, 2], text: 'both' }, { do: 'type', cell: [0, 0], text: '!' });
    await editors[1].perform({ do: 'type', cell: [0, 2], text: 's' });
    await editors.sync();
    expect(gridOf(editors[1])).toEqual([['A1!', 'B1', 'columns'], ['row', '', 'both'], merged[2]]);
    expect(deleted).toEqual([]);
  });

  test('a row is deleted while another types in it: the new words are kept', async () => {
    const editors = await merge(
      TABLE,
      [{ do: 'deleteRow', cell: [1, 0] }],
      [{ do: 'type', cell: [1, 0], text: ' new' }],
    );
    const merged = [
      ['A1', 'B1'],
      [' new', ''],
    ];
    expect(editors.map(gridOf)).toEqual([merged, merged]);
  });

  test('a column is deleted while another types in the other', async () => {
    const editors = await merge(
      TABLE,
      [{ do: 'deleteColumn', cell: [0, 0] }],
      [{ do: 'type', cell: [1, 1], text: '!' }],
    );
    expect(gridOf(editors[0])).toEqual([['B1'], ['B2!']]);
  });

  test('both add a column to a table of empty cells', async () => {
    const add = (text) => [
      { do: 'addColumn', cell: [0, 0] },
      { do: 'type', cell: [1, 1], text },
    ];
    const editors = await merge('¶|a1| ¶|b1| ¶|a2| ¶|b2| ', add('x'), add('y'));
    const [top, bottom] = gridOf(editors[0]);
    expect(top).toEqual(['', '', '', '']);
    expect([',x,y,', ',y,x,']).toContain(bottom.join());
  });
});
