// Text that the first release wrote has no slots between its paragraphs.
import { describe, expect, test } from 'vitest';
import { glyphsyncEditors, merged, written } from '../../../test/support/contenders.js';
import { importReleased } from '../../../test/support/released.js';
import { GlyphsyncExtension } from '../../src/editor/index.ts';

const open = glyphsyncEditors(GlyphsyncExtension);
const openReleased = glyphsyncEditors((await importReleased('client')).GlyphsyncExtension);
const addLine = [
  { do: 'enter', after: 'One' },
  { do: 'type', text: 'New' },
];
const type = (place) => [{ do: 'type', ...place, text: '!' }];

describe.each([
  [1, 2],
  [2, 1],
])('with client ids %i and %i', (...ids) => {
  test.each([
    { a: addLine, b: type({ after: 'One' }), want: 'One!¶New¶- Two¶End' },
    { a: addLine, b: [{ do: 'bold', over: 'One' }], want: '<b>One</>¶New¶- Two¶End' },
    { a: [{ do: 'removeBlock', block: 'One' }], b: type({ before: 'One' }), want: '!¶- Two¶End' },
    { a: [{ do: 'removeBlock', block: 'Two' }], b: type({ after: 'Two' }), want: 'One¶- !¶End' },
    { a: [{ do: 'moveBlock', block: 'One', below: 'End' }], b: type({ before: 'One' }), want: '- Two¶End¶!One' },
    { a: [{ do: 'moveBlock', block: 'Two', below: 'End' }], b: type({ after: 'Two' }), want: 'One¶End¶- Two!' },
  ])('it merges to $want', async ({ a, b, want }) => {
    const start = await written(openReleased, 'One¶- Two¶End');
    for (const crossing of [false, true])
      expect(await merged(open, start, { a, b }, ids, crossing)).toEqual([want, want]);
  });
});
