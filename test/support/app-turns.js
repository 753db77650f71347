// The merge fuzzes again, with an app's containers, wrappers and decorators in the text.
import * as prng from 'lib0/prng';
import { exclusionOf, randomPair } from './turns.js';

export const APP_START =
  '一<m>丁丢</>«¶# 丂七»¶Calm <m>words</>@¶[ ] 丄丅¶[ ] 丆@万¶[x] Done¶{丈三|上下;丌不|与丏}¶End¶- 丐丑«¶丒<m>专</>»';

/** The same pair in a callout, with some words marked, and with marks made in place of links. */
export function randomAppPair(seed) {
  const pair = randomPair(seed);
  const random = prng.create(seed + 1);
  const marked = pair.start.replace(/[A-Z][a-z]/g, (word) => (prng.int32(random, 0, 3) === 0 ? `<m>${word}</>` : word));
  const blocks = marked.split('¶').map((block, index) => block + (index === 0 ? '«' : '»'));
  const [a, b] = [pair.a, pair.b].map((edit) => ({
    ...edit,
    steps: edit.steps.map((step) => (step.do === 'link' ? { ...step, do: 'mark' } : step)),
  }));
  return { ...pair, start: ['@', ...blocks, '@'].join('¶'), a, b };
}

/** Why a pair is not judged, if it is not. */
export function appExclusionOf(pair) {
  const [backspace, move] = ['join', 'move'].map((kind) => [pair.a, pair.b].find((edit) => edit.kind === kind));
  if (backspace && move?.block === backspace.block && move.steps[0].above === 'Aa') {
    return 'A known fault: a paragraph that one joins, and another moves to the top of a container, joins the one outside';
  }
  return exclusionOf(pair);
}
