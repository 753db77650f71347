import { h } from '../ui/element.ts';
import { counted } from '../ui/wording.ts';
import { watchBlocks } from './block-cache.ts';
import { linesOf } from './lines.ts';
import { countWords } from './words.ts';

const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0);

const wordsInBlock = (block: Element): number => sum(linesOf(block).map(({ text }) => countWords(text)));

export function wordCount(content: Element): HTMLElement {
  const label = h('span', { className: 'word-count' });
  watchBlocks(content, 300, wordsInBlock, (counts) => (label.textContent = counted(sum(counts), 'word')));
  return label;
}
