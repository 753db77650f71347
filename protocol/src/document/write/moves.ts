// Text that one edit takes out and puts in elsewhere has moved, and so has text that is cut and then pasted. It is
// still a deletion and an insertion, with a record that lets what others did to it follow.
import type * as Y from 'yjs';
import { attributeOf, type Attributes, cellOf, OBJECT_CHARACTER } from '../../text/index.ts';
import { toEmbed } from '../embeds.ts';
import { store, type StoredSeen } from '../ledger/records.ts';
import { holds, type Id, isVisible, itemAt, lastOf, type Run, runAt, runOf } from '../runs.ts';
import { fileCopies, type Pair, pairUp, seenOf } from './copies.ts';
import { attributeChanges, isNewline } from './insert.ts';
import { sharedAddress } from './slots.ts';
import type { Outcome, Placed } from './splice.ts';
import type { Writer } from './writer.ts';

interface Line {
  /** Missing if only text of the paragraph came or went. */
  head: Placed | undefined;
  readonly content: Placed[];
  text: string;
}

/** Lines that lay next to each other. */
interface Passage {
  readonly lines: readonly Line[];
  readonly outcome: Outcome;
}

interface Cut extends Passage {
  readonly seen: StoredSeen | undefined;
  readonly witness: number;
  readonly outsideChanges: number;
}

const lastCuts = new WeakMap<Y.Doc, Cut>();

function linesOf(placed: readonly Placed[]): Line[] {
  const lines: Line[] = [];
  placed.forEach((one, index) => {
    const { text, attributes } = one.piece;
    const isHead = isNewline(one.piece);
    if (isHead || index === 0 || one.beginsLine) lines.push({ head: isHead ? one : undefined, content: [], text: '' });
    if (isHead) return;
    lines.at(-1)!.content.push(one);
    lines.at(-1)!.text += text === OBJECT_CHARACTER ? `\n${JSON.stringify(toEmbed(attributes))}\n` : text;
  });
  return lines;
}

const firstUnit = ({ head, content }: Line): Placed => head ?? content[0]!;
const lastUnit = ({ head, content }: Line): Id => lastOf((content.at(-1) ?? head!).run);
const attributesOf = (line: Line | undefined): Attributes | undefined => line?.head?.piece.attributes;

/** Everything from one unit to another. */
export function runsBetween(doc: Y.Doc, first: Id, last: Id): Run[] {
  const runs: Run[] = [];
  for (let item = itemAt(doc, first) ?? null; item; item = item.right) {
    runs.push(runOf(item));
    if (holds(runs.at(-1)!, last)) break;
  }
  return runs;
}

function seenIn({ doc }: Writer, lines: readonly Line[]): StoredSeen | undefined {
  const openers = lines.flatMap(({ head, content }) => [head, content[0]]).flatMap((one) => one?.stamps?.openers ?? []);
  const runs = runsBetween(doc, firstUnit(lines[0]!).run, lastUnit(lines.at(-1)!));
  return seenOf(doc, runs.concat(openers.map(({ id }) => runAt(id))));
}

/** A copy may differ from its source in style, and undo must take that back too. */
function noteRestyling({ journal }: Writer, pairs: readonly Pair[], taken: Placed[], put: Placed[]): void {
  const attributesAt = (placed: Placed[], id: Id): Attributes =>
    placed.find(({ run }) => holds(run, id))!.piece.attributes;
  for (const { source, copy } of journal ? pairs : []) {
    const before = attributesAt(taken, source);
    const changes = [...attributeChanges(before, attributesAt(put, copy))].map(([name, after]) => ({
      run: runAt(copy, source.length),
      name,
      before: attributeOf(before, name) ?? false,
      after,
    }));
    if (changes.length > 0) journal!.push({ type: 'restyled', addedKeys: [], removed: [], changes });
  }
}

/** Files the move of the lines from `start` on that `copies` repeat. */
function fileMove(writer: Writer, from: Passage | Cut, start: number, copies: readonly Line[]): void {
  const cut = 'witness' in from ? from : undefined;
  const sources = from.lines.slice(start, start + copies.length);
  /** Those that undo would move back. */
  const written: Pair[] = [];
  const pairs = sources.flatMap(({ head, content }, index): Pair[] => {
    const copy = copies[index]!;
    const [taken, put] =
      head && copy.head
        ? [
            [head, ...content],
            [copy.head, ...copy.content],
          ]
        : [content, copy.content];
    const same = pairUp(
      taken.map(({ run }) => run),
      put.map(({ run }) => run),
    );
    written.push(...same);
    if (!cut) noteRestyling(writer, same, taken, put);
    if (!head?.isWhole || copy.head) return same;
    // Text that lands inside another paragraph has no newline, so a peg stands for its start.
    return [{ source: head.run, copy: writer.pegsAfter(writer.itemFrom(put[0]!.run).left, 1).id }, ...same];
  });
  const [first, last] = [pairs[0]!, pairs.at(-1)!];
  const { neighbours } = from.outcome;
  const before = attributesOf(from.lines[start - 1]) ?? neighbours?.before;
  const after = attributesOf(from.lines[start + copies.length]) ?? neighbours?.after;
  const hasCells = neighbours && [sources[0], sources.at(-1)].some((line) => attributesOf(line)?.block === 'cell');
  const previous = from.lines[start - 1]?.head?.run ?? neighbours?.head;
  const [move] = fileCopies(writer, 'move', pairs, {
    source: [store(first.source), store(lastOf(last.source))],
    seen: cut ? cut.seen : seenIn(writer, sources),
    witness: cut?.witness ?? writer.pegsAfter(writer.itemUpTo(lastOf(last.source)), 1).id.clock,
    pasted: cut && true,
    whole: copies.every(({ head }) => !head || head.isWhole) || undefined,
    shared: hasCells
      ? Math.max(sharedAddress(before, attributesOf(sources[0])), sharedAddress(attributesOf(sources.at(-1)), after))
      : undefined,
    after: hasCells && previous ? store(previous) : undefined,
  });
  // A cut and its paste are two steps, and are undone as a deletion and an insertion.
  if (!cut) writer.journal?.push({ type: 'moved', move: move!, pairs: written });
}

function withoutEmptyEnds(lines: readonly Line[]): { start: number; lines: Line[] } {
  const start = lines.findIndex(({ text }) => text !== '');
  return { start, lines: start < 0 ? [] : lines.slice(start, lines.findLastIndex(({ text }) => text !== '') + 1) };
}

/** Files a move if all the text that was taken is what was put. One character may have been typed again by chance. */
function matchText(writer: Writer, from: Passage | Cut, to: Passage): boolean {
  const [source, copy] = [withoutEmptyEnds(from.lines), withoutEmptyEnds(to.lines)];
  const isSame =
    source.lines.length === copy.lines.length &&
    source.lines.every(({ text }, index) => text === copy.lines[index]!.text) &&
    source.lines.map(({ text }) => text).join('\n').length > Number('witness' in from);
  if (!isSame) return false;
  // A head that stayed must not lie within a move, so the text after it is a move of its own.
  const last = copy.lines.length - 1;
  const isParted = last > 0 && !(source.lines[last]!.head && copy.lines[last]!.head);
  fileMove(writer, from, source.start, isParted ? copy.lines.slice(0, last) : copy.lines);
  if (isParted) fileMove(writer, from, source.start + last, copy.lines.slice(last));
  return true;
}

/** What a whole paragraph must share with its copy. */
function likenessOf({ head, text }: Line): string | undefined {
  if (!head?.isWhole) return undefined;
  const cell = cellOf({ attributes: head.piece.attributes, spans: [] });
  return `${cell ? JSON.stringify([cell.table, cell.row, cell.column]) : ''}\n${text}`;
}

/** Files a move for each run of whole paragraphs that was both taken and put. */
function matchParagraphs(
  writer: Writer,
  takes: readonly Passage[],
  puts: readonly Passage[],
  emptiesMove: boolean,
): boolean {
  const offers = new Map<string, { to: Passage; index: number }[]>();
  for (const to of puts) {
    to.lines.forEach((line, index) => {
      const likeness = likenessOf(line);
      // A blank line is like any other, so it moves only along with its neighbours.
      if (!likeness || (likeness === '\n' && !emptiesMove)) return;
      if (!offers.get(likeness)?.push({ to, index })) offers.set(likeness, [{ to, index }]);
    });
  }
  const used = new Set<Line>();
  for (const from of takes) {
    for (let start = 0; start < from.lines.length; start++) {
      const candidates = offers.get(likenessOf(from.lines[start]!) ?? '');
      while (candidates?.[0] && used.has(candidates[0].to.lines[candidates[0].index]!)) candidates.shift();
      if (!candidates?.[0]) continue;
      const { to, index } = candidates[0];
      const continues = (source?: Line, copy?: Line): boolean =>
        !!source && !!copy && !used.has(copy) && !!likenessOf(source) && likenessOf(source) === likenessOf(copy);
      let count = 1;
      while (continues(from.lines[start + count], to.lines[index + count])) count++;
      const copies = to.lines.slice(index, index + count);
      for (const copy of copies) used.add(copy);
      fileMove(writer, from, start, copies);
      start += count - 1;
    }
  }
  return used.size > 0;
}

/** After all the text of a paragraph is cut, Backspace may remove what is left of it. */
function addsHeadToCut({ doc }: Writer, cut: Cut, { lines }: Passage): boolean {
  const [{ head, text }, first] = [lines[0]!, cut.lines[0]!];
  if (lines.length > 1 || text !== '' || !head?.isWhole || first.head) return false;
  for (let item = itemAt(doc, head.run) ?? null; item && !isVisible(item); item = item.right) {
    if (holds(runOf(item), firstUnit(first).run)) first.head = head;
    if (first.head) break;
  }
  return first.head !== undefined;
}

function rememberCut(writer: Writer, taken: Passage): void {
  const cut = lastCuts.get(writer.doc);
  if (cut && addsHeadToCut(writer, cut, taken)) return;
  if (!taken.outcome.tookLine || taken.lines.every(({ text }) => text.length < 2)) return;
  const seen = seenIn(writer, taken.lines);
  const witness = writer.pegsAfter(writer.itemUpTo(lastUnit(taken.lines.at(-1)!)), 1).id.clock;
  lastCuts.set(writer.doc, { ...taken, seen, witness, outsideChanges: writer.memory.outsideChanges });
}

/** Whether undo, or anyone's move, has brought the cut text back. A paste is then a copy. */
function isBack({ doc, ledger }: Writer, { lines }: Cut): boolean {
  const versions = ledger.lineage.versions(
    ledger.lineage.trace(lines.find(({ text }) => text)!.content[0]!.run).original,
  );
  return versions.some(({ id, copying }) => copying && itemAt(doc, id)?.deleted === false);
}

/**
 * Looks for moves in what one edit did, in the order of the text. Returns whether others may have written in a place
 * that was left, as they can between a cut and its paste.
 */
export function fileMoves(writer: Writer, outcomes: readonly Outcome[]): boolean {
  const cut = lastCuts.get(writer.doc);
  const [only] = outcomes;
  // Typing and deleting one key at a time is nearly all that is ever done.
  if (outcomes.length === 1 && !only!.tookLine && (!cut || (only!.put[0]?.run.length ?? 0) + only!.put.length <= 2))
    return false;
  const passages = (side: 'taken' | 'put'): Passage[] =>
    outcomes
      .filter((outcome) => outcome[side].length > 0)
      .map((outcome) => ({ outcome, lines: linesOf(outcome[side]) }));
  const [takes, puts] = [passages('taken'), passages('put')];
  const isOnePair = takes.length === 1 && puts.length === 1 && takes[0]!.outcome !== puts[0]!.outcome;
  const isWhole = [...takes, ...puts].every(({ lines }) => lines.every(likenessOf));
  if (isOnePair && !isWhole && matchText(writer, takes[0]!, puts[0]!)) return false;
  if (matchParagraphs(writer, takes, puts, isOnePair && isWhole)) return false;
  if (cut && puts.length === 1 && !isBack(writer, cut) && matchText(writer, cut, puts[0]!)) {
    lastCuts.delete(writer.doc);
    return cut.outsideChanges !== writer.memory.outsideChanges;
  }
  if (takes.length === 1) rememberCut(writer, takes[0]!);
  return false;
}
