// Random pairs of edits to the same or neighbouring blocks, and what one editor gives when it makes both in turn.
import * as prng from 'lib0/prng';
import { MissingText } from './block-steps.js';
import { join, merged, written } from './contenders.js';

const PREFIXES = ['', '', '# ', '- ', '- ', '[ ] ', '[ ] ', '[x] '];

/** Every paragraph is two words that no other has, such as `Aa` and `Bb`. */
function randomBlocks(random) {
  let count = 0;
  const word = () => String.fromCharCode(65 + count, 97 + count++);
  const words = () => [word(), word()];
  const blocks = [];
  const tableAt = prng.bool(random) ? prng.int32(random, 0, 3) : -1;
  for (let index = 0; index < 4; index++) {
    const [rows, columns] = prng.oneOf(random, [
      [2, 2],
      [3, 2],
      [2, 3],
      [3, 3],
    ]);
    const prefix = blocks.at(-1)?.prefix && prng.bool(random) ? blocks.at(-1).prefix : prng.oneOf(random, PREFIXES);
    if (index !== tableAt) blocks.push({ prefix, words: words() });
    else blocks.push({ rows: Array.from({ length: rows }, () => Array.from({ length: columns }, words)) });
  }
  return blocks;
}

const notationOf = ({ prefix, words, rows }) =>
  rows ? `{${rows.map((row) => row.map((cell) => cell.join('')).join('|')).join(';')}}` : prefix + words.join('');

const firstWord = ({ words, rows }) => words?.[0] ?? rows[0][0][0];

function randomEdit(random, blocks, index, text) {
  const pick = (choices) => prng.oneOf(random, choices);
  const block = blocks[index];
  const row = block.rows && pick(block.rows);
  const words = block.words ?? pick(row);
  const [first, last] = words;
  const place = pick([{ before: first }, { after: first }, { after: last }]);
  const over = pick([first, last]);
  const beside = (others) => ({ [pick(['above', 'below'])]: pick(others) });
  const anywhere = {
    type: [{ do: 'type', ...place, text }],
    enter: [{ do: 'enter', ...place }],
    'new paragraph': [
      { do: 'enter', after: last },
      { do: 'type', text },
    ],
    delete: [{ do: 'delete', over }],
    bold: [{ do: 'bold', over }],
    link: [{ do: 'link', over }],
    remove: [{ do: 'removeBlock', block: first }],
    move: [{ do: 'moveBlock', block: first, ...beside(blocks.filter((other) => other !== block).map(firstWord)) }],
  };
  const column = row?.indexOf(words);
  const own = row
    ? {
        'add row': [{ do: 'addRow', after: first, above: prng.bool(random) }],
        'add column': [{ do: 'addColumn', after: first, above: prng.bool(random) }],
        'delete row': [{ do: 'deleteRow', after: first }],
        'delete column': [{ do: 'deleteColumn', after: first }],
        'move row': [
          {
            do: 'moveRow',
            row: first,
            ...beside(block.rows.filter((other) => other !== row).map((other) => other[column][0])),
          },
        ],
        'move column': [
          { do: 'moveColumn', column: first, ...beside(row.filter((other) => other !== words).map(([word]) => word)) },
        ],
      }
    : {
        join: [{ do: 'join', before: first }],
        heading: [{ do: 'heading', after: first }],
        indent: [{ do: 'indent', after: first }],
        ...(block.prefix === '[ ] ' && { tick: [{ do: 'check', item: first }] }),
      };
  const all = { ...anywhere, ...own };
  const kind = pick(['type', 'type', ...Object.keys(all)]);
  const removes = {
    remove: block.rows?.flat() ?? [words],
    'delete row': row,
    'delete column': block.rows?.map((cells) => cells[column]),
  }[kind];
  // If the cell that names a row or a column has gone, another one names it.
  const retries =
    block.rows && kind.startsWith('delete ') ? removes.map(([word]) => [{ ...all[kind][0], after: word }]) : [];
  return { kind, steps: all[kind], retries, block, words, removes };
}

export function randomPair(seed) {
  const random = prng.create(seed);
  const blocks = randomBlocks(random);
  const table = blocks.findIndex(({ rows }) => rows);
  const index = table >= 0 && prng.bool(random) ? table : prng.int32(random, 0, 3);
  const near = prng.oneOf(
    random,
    [index, index, index - 1, index + 1].filter((at) => blocks[at]),
  );
  const [a, b] = [randomEdit(random, blocks, index, '1'), randomEdit(random, blocks, near, '2')];
  return { seed, start: blocks.map(notationOf).join('¶'), a, b };
}

/** Why a pair is not judged, if it is not. */
export function exclusionOf({ a, b }) {
  const [enter, backspace] = ['enter', 'join'].map((kind) => [a, b].find((edit) => edit.kind === kind));
  if (enter && backspace?.block.prefix === '# ' && enter.steps[0].before === backspace.steps[0].before) {
    return 'Enter and Backspace at the start of one heading: its text joins the new empty line, and is no longer a heading';
  }
  return undefined;
}

/** An edit whose text has gone is not made. */
async function inTurn(openEditor, start, edits) {
  const person = await join(openEditor, start, 1);
  try {
    for (const { steps, retries = [] } of edits) {
      for (const attempt of [steps, ...retries]) {
        const isMissing = await person
          .perform(attempt)
          .catch((error) => error instanceof MissingText || Promise.reject(error));
        if (!isMissing) break;
      }
    }
    return person.shows();
  } finally {
    person.close();
  }
}

const REPEATABLE = new Set(['bold', 'indent', 'join']);

/** The right results of a pair. `start` is the document that `pair.start` describes. */
export async function byTakingTurns(openEditor, start, { a, b }) {
  // The second person would find it done, and not press the key again.
  if (REPEATABLE.has(a.kind) && JSON.stringify(a.steps) === JSON.stringify(b.steps))
    return [await inTurn(openEditor, start, [a])];
  const results = [await inTurn(openEditor, start, [a, b]), await inTurn(openEditor, start, [b, a])];
  const typed = [a, b].flatMap(({ steps }) => steps.flatMap(({ text }) => text ?? []));
  const keeping = results.filter((result) => typed.every((text) => result.includes(text)));
  if (keeping.length > 0) return keeping;

  // One removes what the other writes in. The new words stay where they are, and only the old ones go.
  const [remover, writer] = a.removes ? [a, b] : [b, a];
  const clearing = remover.removes.flat().map((word) => ({ do: 'delete', over: word }));
  // Of a whole table, only the cell is left.
  const rows = (remover.kind === 'remove' && remover.block.rows) || [[writer.words]];
  const kept = rows.find((row) => row.includes(writer.words));
  const shrinking = [
    ...rows.filter((row) => row !== kept).map(([[word]]) => ({ do: 'deleteRow', after: word })),
    ...kept.filter((cell) => cell !== writer.words).map(([word]) => ({ do: 'deleteColumn', after: word })),
  ];
  const result = await inTurn(openEditor, start, [
    writer,
    ...[...shrinking, ...clearing].map((step) => ({ steps: [step] })),
  ]);
  // In a cell, a paragraph that nobody wrote in goes too.
  return [result.replace(/(?<=[{|;])\+/, '')];
}

/**
 * How a binding gets a pair wrong, in either order of client ids, if it does. In one order the updates cross, so that
 * both editors make repairs.
 */
export async function missOf(openEditor, pair) {
  const start = await written(openEditor, pair.start);
  const wanted = await byTakingTurns(openEditor, start, pair);
  const [a, b] = [pair.a.steps, pair.b.steps];
  for (const ids of [
    [1, 2],
    [2, 1],
  ]) {
    const shown = await merged(openEditor, start, { a, b }, ids, ids[pair.seed % 2] === 1);
    if (shown[0] !== shown[1] || !wanted.includes(shown[0]))
      return { seed: pair.seed, start: pair.start, a, b, ids, shown, wanted };
  }
  return undefined;
}
