/** Scripts that put no spaces between words. Only they need the segmenter's dictionary, which is slow. */
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u;
const segmenter = new Intl.Segmenter(undefined, { granularity: 'word' });

function wordsInToken(token: string): number {
  if (UNSPACED.test(token)) return [...segmenter.segment(token)].filter(({ isWordLike }) => isWordLike).length;
  return /[\p{L}\p{N}]/u.test(token) ? 1 : 0;
}

export const countWords = (text: string): number =>
  text.split(/[\s\ufffc—]+/).reduce((total, token) => total + wordsInToken(token), 0);

/** Whether an offset is between two letters of a word that spaces set apart. */
export function isInsideWord(text: string, offset: number): boolean {
  const pair = text.substring(offset - 1, offset + 1);
  return /^[\p{L}\p{N}\p{M}]{2}$/u.test(pair) && !UNSPACED.test(pair);
}
