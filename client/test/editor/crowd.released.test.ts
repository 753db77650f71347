// Three or more people on an unruly network, also beside the first release and a client that knows only Yjs.
import { expect, test } from 'vitest';
import { APP_NODES } from '../../../test/support/app-nodes.js';
import { APP_START } from '../../../test/support/app-turns.js';
import { glyphsyncEditors, join, syncPeople, written } from '../../../test/support/contenders.js';
import { faultsOf, joinPlain, playCrowd, START } from '../../../test/support/crowd.js';
import { importReleased } from '../../../test/support/released.js';
import { fuzzSeeds, inBatches } from '../../../test/support/replicas.js';
import { GlyphsyncExtension } from '../../src/editor/index.ts';
import { cutUpdate } from '../../src/session/pieces.ts';

const open = glyphsyncEditors(GlyphsyncExtension);
const openApp = glyphsyncEditors(GlyphsyncExtension, APP_NODES);
const openReleased = glyphsyncEditors((await importReleased('client')).GlyphsyncExtension);

// What the first release does to blocks goes wrong in its own merges too, and leaves no record to mend it by.
const RELEASED_EDITS = ['type', 'enter', 'delete', 'bold', 'link', 'heading', 'tick', 'indent', 'addRow', 'addColumn'];

const CROWDS = {
  async 'three editors'(seed) {
    const start = await written(open, START);
    return Promise.all([0, 1, 2].map((index) => join(open, start, 1 + ((seed + index) % 3))));
  },
  async "three editors with an app's nodes"(seed) {
    const start = await written(openApp, APP_START);
    return Promise.all([0, 1, 2].map((index) => join(openApp, start, 1 + ((seed + index) % 3))));
  },
  async 'two editors, the first release and plain Yjs'(seed) {
    const start = await written(seed % 2 === 0 ? open : openReleased, START);
    const id = (index) => 1 + (((seed >> 1) + index) % 4);
    const released = { ...(await join(openReleased, start, id(2))), kinds: RELEASED_EDITS };
    return [await join(open, start, id(0)), await join(open, start, id(1)), released, joinPlain(start, id(3))];
  },
};

// Each of these once went wrong, and is too rare for a short run to meet.
const RARE_SEEDS = [85, 159, 619, 654, 929, 741, 803, 1145, 2047];

test("the first release keeps an app's nodes through its own edits", async () => {
  const start = await written(openApp, 'One <m>two</>@ three«¶Four»¶Five');
  const people = [await join(openApp, start, 1), await join(openReleased, start, 2)];
  await people[1].perform([
    { do: 'type', after: 'tw', text: 'w' },
    { do: 'enter', after: 'Fo' },
    { do: 'bold', over: 'three' },
  ]);
  await syncPeople(people);
  expect(people[0].shows()).toBe('One <m>twwo</>@ <b>three</>«¶Fo»¶ur»¶Five');
  for (const person of people) person.close();
});

const runs = Object.keys(CROWDS).flatMap((crowd) =>
  [RARE_SEEDS, ...inBatches(fuzzSeeds(10), 10)].map((seeds) => ({ crowd, seeds, first: seeds[0] })),
);

test.each(runs)(
  '$crowd converge, keep every word once, and leave other blocks alone (seeds from $first)',
  async ({ crowd, seeds }) => {
    for (const seed of seeds) {
      const people = await CROWDS[crowd](seed);
      try {
        const outcome = await playCrowd(seed, people, cutUpdate);
        expect(faultsOf(outcome), [`seed ${seed}`, ...outcome.log, outcome.shown[0]].join('\n')).toEqual([]);
      } finally {
        for (const person of people) person.close();
      }
    }
  },
);
