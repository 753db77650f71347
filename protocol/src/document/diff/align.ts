// Decides which characters of an old text are the same characters in a new one. Attributes play no part.
import { diffArrays } from 'diff';
import { cutsSurrogatePair } from '../../text/index.ts';

export interface Characters {
  readonly string: string;
  /** By offset, what tells one glyph from another and one table cell's newline from another's. */
  readonly identities: ReadonlyMap<number, string>;
}

/** Old characters `fromA..toA` give way to new characters `fromB..toB`. */
export interface Replacement {
  readonly fromA: number;
  readonly toA: number;
  readonly fromB: number;
  readonly toB: number;
}

/** Where an editor's selection was before a change, and where its caret is after it. */
export interface SelectionHint {
  readonly from: number;
  readonly to: number;
  readonly caret: number;
}

// The diff's cost grows with the square of the number of differences.
const MAX_DIFFERENCES = 2000;

/** The differing stretches of two lists, or nothing if they are too many to find quickly. */
export function alignLists<T>(a: T[], b: T[]): Replacement[] | undefined {
  const parts = diffArrays(a, b, { maxEditLength: MAX_DIFFERENCES });
  if (!parts) return undefined;
  const replacements: Replacement[] = [];
  let [toA, toB] = [0, 0];
  for (const { added, removed, count } of parts) {
    const last = replacements.at(-1);
    const continues = (added || removed) && last?.toA === toA && last.toB === toB;
    const { fromA, fromB } = continues ? replacements.pop()! : { fromA: toA, fromB: toB };
    if (!added) toA += count;
    if (!removed) toB += count;
    if (added || removed) replacements.push({ fromA, toA, fromB, toB });
  }
  return replacements;
}

const whole = (a: Characters, b: Characters): Replacement => ({
  fromA: 0,
  toA: a.string.length,
  fromB: 0,
  toB: b.string.length,
});

/** How many characters match, going one way from these offsets. */
function matchLength(a: Characters, atA: number, b: Characters, atB: number, step: 1 | -1, limit: number): number {
  let length = 0;
  while (length < limit && a.string[atA] === b.string[atB] && a.identities.get(atA) === b.identities.get(atB)) {
    length++;
    atA += step;
    atB += step;
  }
  return length;
}

/** The one replacement that the selection accounts for: typing, pasting or deleting there. */
export function alignBySelection(a: Characters, b: Characters, hint: SelectionHint): Replacement | undefined {
  const [lengthA, lengthB] = [a.string.length, b.string.length];
  // Formatting a selection and then collapsing it must not look like typing the same text over it.
  if (lengthA === lengthB && matchLength(a, 0, b, 0, 1, lengthA) === lengthA)
    return { fromA: 0, toA: 0, fromB: 0, toB: 0 };
  const toA = lengthA - (lengthB - hint.caret);
  const from = toA === hint.to && hint.from < hint.to ? hint.from : Math.min(toA, hint.caret);
  const shortest = Math.min(lengthA, lengthB);
  const fits =
    from >= 0 &&
    from <= hint.caret &&
    hint.caret <= lengthB &&
    matchLength(a, 0, b, 0, 1, shortest) >= from &&
    matchLength(a, lengthA - 1, b, lengthB - 1, -1, shortest) >= lengthA - toA;
  if (
    !fits ||
    cutsSurrogatePair(a.string, from) ||
    cutsSurrogatePair(a.string, toA) ||
    cutsSurrogatePair(b.string, from)
  )
    return undefined;
  return { fromA: from, toA, fromB: from, toB: hint.caret };
}

let graphemes: Intl.Segmenter | undefined;

function boundaryTest({ string }: Characters, from: number, to: number): (offset: number) => boolean {
  const segments = (graphemes ??= new Intl.Segmenter()).segment(string.slice(from, to));
  return (offset) => offset === to || segments.containing(offset - from)!.index === offset - from;
}

/** Leaves out the whole graphemes that both sides begin and end with. */
function trim(a: Characters, b: Characters, { fromA, toA, fromB, toB }: Replacement): Replacement {
  const shortest = Math.min(toA - fromA, toB - fromB);
  const [breaksA, breaksB] = [boundaryTest(a, fromA, toA), boundaryTest(b, fromB, toB)];
  let head = matchLength(a, fromA, b, fromB, 1, shortest);
  while (head > 0 && !(breaksA(fromA + head) && breaksB(fromB + head))) head--;
  let tail = matchLength(a, toA - 1, b, toB - 1, -1, shortest - head);
  while (tail > 0 && !(breaksA(toA - tail) && breaksB(toB - tail))) tail--;
  return { fromA: fromA + head, toA: toA - tail, fromB: fromB + head, toB: toB - tail };
}

// A word, a flag or another character, each with whatever clings to it. Intl.Segmenter is too slow on long texts.
const TOKEN =
  /[\n\ufffc]|(?:\p{RI}{2}|(?:(?![\p{sc=Han}\p{sc=Hira}\p{sc=Kana}])[\p{L}\p{N}]\p{M}*)+|.)(?:[\p{M}\p{EMod}\u{e0020}-\u{e007f}]|\u200d\p{ExtPict}?)*/gsu;

function tokenise({ string, identities }: Characters, from: number, to: number): { keys: string[]; starts: number[] } {
  const tokens = [...string.slice(from, to).matchAll(TOKEN)];
  return {
    keys: tokens.map((token) => token[0] + (identities.get(from + token.index) ?? '')),
    starts: [...tokens.map((token) => from + token.index), to],
  };
}

/** Compares word by word, then narrows each difference. `isExact` is false if it gave up and replaced the middle. */
export function alignByWords(a: Characters, b: Characters): { replacements: Replacement[]; isExact: boolean } {
  const middle = trim(a, b, whole(a, b));
  if (middle.fromA === middle.toA || middle.fromB === middle.toB) return { replacements: [middle], isExact: true };
  const [wordsA, wordsB] = [tokenise(a, middle.fromA, middle.toA), tokenise(b, middle.fromB, middle.toB)];
  const replacements = alignLists(wordsA.keys, wordsB.keys)?.map(({ fromA, toA, fromB, toB }) =>
    trim(a, b, {
      fromA: wordsA.starts[fromA]!,
      toA: wordsA.starts[toA]!,
      fromB: wordsB.starts[fromB]!,
      toB: wordsB.starts[toB]!,
    }),
  );
  return { replacements: replacements ?? [middle], isExact: replacements !== undefined };
}
