// Merges of blocks, judged by what taking turns gives.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { APP_NODES } from '../../../test/support/app-nodes.js';
import { appExclusionOf, randomAppPair } from '../../../test/support/app-turns.js';
import { glyphsyncEditors, join, merged, syncPeople, written } from '../../../test/support/contenders.js';
import { fuzzSeeds, inBatches } from '../../../test/support/replicas.js';
import { exclusionOf, missOf, randomPair } from '../../../test/support/turns.js';
import { GlyphsyncExtension } from '../../src/editor/index.ts';

const open = glyphsyncEditors(GlyphsyncExtension);
const CASES = JSON.parse(readFileSync(new URL('../../../test/support/block-merges.json', import.meta.url), 'utf8'));

describe.each([
  { ids: [1, 2], crossing: false },
  { ids: [2, 1], crossing: false },
  { ids: [1, 2], crossing: true },
  { ids: [2, 1], crossing: true },
])('with client ids $ids, and updates crossing: $crossing', ({ ids, crossing }) => {
  test.each(CASES)('$name', async ({ start, a, b, want }) => {
    const [one, other] = await merged(open, await written(open, start), { a, b }, ids, crossing);
    expect(want).toContain(one);
    expect(other).toBe(one);
  });
});

// Each of these once went wrong, and is too rare for a short run to meet.
const RARE_SEEDS = [171, 331, 445, 746, 903, 1226, 1719, 2436, 2886, 3574, 7307, 7404, 8209, 8334, 9124];

test.each([RARE_SEEDS, ...inBatches(fuzzSeeds(200), 50)].map((seeds) => ({ seeds, first: seeds[0] })))(
  'random pairs of edits merge as if made in turn (seeds from $first)',
  async ({ seeds }) => {
    const misses = [];
    for (const pair of seeds.map(randomPair).filter((one) => !exclusionOf(one))) misses.push(await missOf(open, pair));
    expect(misses.filter(Boolean)).toEqual([]);
  },
);

test('the first paragraph takes along a heading and typing when it moves past an empty one', async () => {
  const start = await written(open, 'Title¶¶Body');
  const a = [{ do: 'moveBlock', block: 'Title', above: 'Body' }];
  const b = [
    { do: 'heading', after: 'Title' },
    { do: 'type', text: '!' },
  ];
  expect(await merged(open, start, { a, b }, [1, 2])).toEqual(['¶# Title!¶Body', '¶# Title!¶Body']);
});

test('a paragraph whose move was undone joins like any other', async () => {
  const person = await join(open, await written(open, 'One¶Two¶End'), 1);
  await person.perform([
    { do: 'moveBlock', block: 'Two', below: 'End' },
    { do: 'undo' },
    { do: 'join', before: 'Two' },
  ]);
  await person.perform([{ do: 'type', after: 'Tw', text: '-' }]);
  expect(await merged(open, person.doc, { a: [], b: [{ do: 'type', after: '-o', text: '!' }] }, [2, 3])).toEqual([
    'OneTw-o!¶End',
    'OneTw-o!¶End',
  ]);
  expect(person.doc.getArray('glyphsync:records').toArray()).not.toContainEqual(
    expect.objectContaining({ kind: 'forward' }),
  );
  person.close();
});

test('undoing the move of a table takes back a row that another has added to it', async () => {
  const start = await written(open, 'Top¶{A1|B1;A2|B2}¶End');
  const people = [await join(open, start, 1), await join(open, start, 2)];
  await people[0].perform([{ do: 'moveBlock', block: 'A1', below: 'End' }]);
  await people[1].perform([{ do: 'addRow', after: 'A1' }]);
  await syncPeople(people);
  await people[0].perform([{ do: 'undo' }]);
  await syncPeople(people);
  expect(people.map((person) => person.shows())).toEqual(Array(2).fill('Top¶{A1|B1;|;A2|B2}¶End'));
  for (const person of people) person.close();
});

test.each(inBatches(fuzzSeeds(60), 30).map((seeds) => ({ seeds, first: seeds[0] })))(
  "random pairs of edits in an app's nodes merge as if made in turn (seeds from $first)",
  async ({ seeds }) => {
    const [openApp, misses] = [glyphsyncEditors(GlyphsyncExtension, APP_NODES), []];
    for (const pair of seeds.map(randomAppPair).filter((one) => !appExclusionOf(one)))
      misses.push(await missOf(openApp, pair));
    expect(misses.filter(Boolean)).toEqual([]);
  },
);

describe.each([
  [1, 2],
  [2, 1],
])('a removal that is undone, with client ids %i and %i,', (...ids) => {
  const a = [{ do: 'removeBlock', block: 'Cook' }, { do: 'undo' }];
  test.each([
    { start: 'Wash¶Cook¶Pay', b: { do: 'type', before: 'Cook', text: 'Do ' }, want: 'Wash¶Do Cook¶Pay' },
    { start: 'Wash¶Cook¶Pay', b: { do: 'bold', over: 'Cook' }, want: 'Wash¶<b>Cook</>¶Pay' },
    { start: 'Wash¶Cook¶Pay', b: { do: 'heading', after: 'Cook' }, want: 'Wash¶# Cook¶Pay' },
    { start: '[ ] Wash¶[ ] Cook', b: { do: 'check', item: 'Cook' }, want: '[ ] Wash¶[x] Cook' },
    { start: '[ ] Cook¶[ ] Pay', b: { do: 'check', item: 'Cook' }, want: '[x] Cook¶[ ] Pay' },
  ])('keeps what another did meanwhile: $want', async ({ start, b, want }) => {
    expect(await merged(open, await written(open, start), { a, b: [b] }, ids)).toEqual([want, want]);
  });
});
