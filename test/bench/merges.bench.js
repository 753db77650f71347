// How many random pairs of edits each binding merges as taking turns would, in both orders of client ids, through
// headless Lexical editors. Each binding is judged against what one of its own editors gives for the two in turn.
import { GlyphsyncExtension } from '@glyphsync/client';
import { glyphsyncEditors, stockEditors } from '../support/contenders.js';
import { exclusionOf, missOf, randomPair } from '../support/turns.js';
import { compare, note, report, short } from './measure.js';

const OURS = 'Glyphsync';
const CONTENDERS = {
  [OURS]: glyphsyncEditors(GlyphsyncExtension),
  '@lexical/yjs': stockEditors('default'),
  '@lexical/yjs V2': stockEditors('experimental'),
};

// Far from the seeds that the tests use.
const FIRST_SEED = 1_000_000;
const pairs = Array.from({ length: short ? 20 : 1000 }, (_, index) => randomPair(FIRST_SEED + index));
const hasMove = ({ a, b }) => [a, b].some(({ kind }) => kind.startsWith('move'));
const losesWords = ({ a, b }) => [a, b].some(({ removes }) => removes) && [a, b].some(({ steps }) => steps.at(-1).text);
const GROUPS = {
  'All pairs': pairs,
  'With a move': pairs.filter(hasMove),
  'With typing and a removal': pairs.filter(losesWords),
  'With neither': pairs.filter((pair) => !hasMove(pair) && !losesWords(pair)),
};

const missed = {};
for (const [name, openEditor] of Object.entries(CONTENDERS)) {
  missed[name] = new Set();
  // An editor that throws has not merged the pair either.
  for (const pair of pairs) if (await missOf(openEditor, pair).catch((error) => error)) missed[name].add(pair);
}

const score = (name, group) => group.filter((pair) => !missed[name].has(pair)).length;
const figure = { measure: 'Merged as if in turn', unit: 'pairs' };
for (const [work, group] of Object.entries(GROUPS)) {
  const values = Object.fromEntries(Object.keys(CONTENDERS).map((name) => [name, score(name, group)]));
  compare({ ...figure, work: `${work}, of ${group.length.toLocaleString('en')}`, values, moreIsBetter: true });
}
const judged = pairs.filter((pair) => !exclusionOf(pair));
report({ ...figure, work: 'Pairs that the tests do not exclude', value: score(OURS, judged), atLeast: judged.length });
note(
  'Both edits of a pair are in one block or in neighbours, so they collide far more often than real ones do. Glyphsync ' +
    'was developed against this generator, with other seeds.',
);
