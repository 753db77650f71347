import { h } from '../ui/element.ts';
import { counted } from '../ui/wording.ts';
import { watchBlocks } from './block-cache.ts';
import { linesOf } from './lines.ts';

/** Scripts that put no spaces between words. Only they need the segmenter's dictionary, which is slow. */
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u;
const segmenter = new Intl.Segmenter(undefined, { granularity: 'word' });

function wordsIn(token: string): number {
  if (UNSPACED.test(token)) return [...segmenter.segment(token)].filter(({ isWordLike }) => isWordLike).length;
  return /[\p{L}\p{N}]/u.test(token) ? 1 : 0;
}

const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0);

const countWords = (block: Element): number =>
  sum(linesOf(block).flatMap(({ text }) => text.split(/[\s\ufffc—]+/).map(wordsIn)));

export function wordCount(content: Element): HTMLElement {
  const label = h('span', { className: 'word-count' });
  watchBlocks(content, 300, countWords, (counts) => (label.textContent = counted(sum(counts), 'word')));
  return label;
}
