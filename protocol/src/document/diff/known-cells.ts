// Most formats have no ids for tables, rows and columns, so readers number them. One new row would then rename every
// row below it. This gives them the ids that they have in the document, by what they hold.
import { type CellAddress, cellOf, type Paragraph } from '../../text/index.ts';

type Id = CellAddress['row'];
type Axis = keyof CellAddress;

interface Cell extends CellAddress {
  readonly paragraph: Paragraph;
  readonly text: string;
}

/** A text that more lines than this hold does not tell them apart. */
const MAX_HOLDERS = 8;

function cellsIn(paragraphs: readonly Paragraph[]): Cell[] {
  return paragraphs.flatMap((paragraph) => {
    const address = cellOf(paragraph);
    return address ? { ...address, paragraph, text: paragraph.spans.map(({ text }) => text).join('') } : [];
  });
}

function groupBy(cells: readonly Cell[], axis: Axis): Map<Id, Cell[]> {
  const groups = new Map<Id, Cell[]>();
  for (const cell of cells) if (!groups.get(cell[axis])?.push(cell)) groups.set(cell[axis], [cell]);
  return groups;
}

function cluesOf(cells: readonly Cell[]): string[] {
  const texts = cells.map(({ text }) => text);
  return [...new Set(texts.filter(Boolean)), `\n${texts.join('\n')}`];
}

/** For each new line, the index of the old one that shares most with it, or else of an unclaimed one in its place. */
function match(old: readonly Cell[][], next: readonly Cell[][]): (number | undefined)[] {
  const holders = new Map<string, number[]>();
  old.forEach((cells, index) => {
    for (const clue of cluesOf(cells)) if (!holders.get(clue)?.push(index)) holders.set(clue, [index]);
  });
  const offers = next.flatMap((cells, index) => {
    const votes = new Map<number, number>();
    for (const list of cluesOf(cells).map((clue) => holders.get(clue) ?? [])) {
      for (const holder of list.length > MAX_HOLDERS ? [] : list)
        votes.set(holder, (votes.get(holder) ?? 0) + 1 / list.length);
    }
    return Array.from(votes, ([holder, score]) => ({ index, holder, score }));
  });
  const matches: (number | undefined)[] = next.map(() => undefined);
  const claimed = new Set<number>();
  for (const { index, holder } of offers.sort((a, b) => b.score - a.score)) {
    if (matches[index] === undefined && !claimed.has(holder)) claimed.add((matches[index] = holder));
  }
  let place = 0;
  return matches.map((holder) => {
    if (holder === undefined && place < old.length && !claimed.has(place)) claimed.add((holder = place));
    if (holder !== undefined) place = holder + 1;
    return holder;
  });
}

/** The id that each new line gets. One that matches no old line keeps its own, if that is free. */
function renaming(old: readonly Cell[], next: readonly Cell[], axis: Axis): Map<Id, Id> {
  const [before, after] = [groupBy(old, axis), groupBy(next, axis)];
  const [ids, matches] = [[...before.keys()], match([...before.values()], [...after.values()])];
  const idOf = (own: Id, holder: number | undefined): Id =>
    holder === undefined ? (before.has(own) ? Math.random().toString(36).slice(2, 10) : own) : ids[holder]!;
  return new Map([...after.keys()].map((id, index) => [id, idOf(id, matches[index])]));
}

const isNumbered = (cells: readonly Cell[], axis: Axis): boolean =>
  [...groupBy(cells, axis).keys()].every((id, index) => id === `${axis[0]}${index + 1}`);

export function withKnownCells(before: readonly Paragraph[], after: readonly Paragraph[]): readonly Paragraph[] {
  const [old, next] = [cellsIn(before), cellsIn(after)];
  const [oldTables, tables] = [groupBy(old, 'table'), groupBy(next, 'table')];
  const areNumbered = isNumbered(next, 'table') && [...tables.values()].every((cells) => isNumbered(cells, 'row'));
  if (old.length === 0 || next.length === 0 || !areNumbered) return after;

  const renamed = new Map<Paragraph, Paragraph>();
  for (const [own, table] of renaming(old, next, 'table')) {
    const [known, cells] = [oldTables.get(table) ?? [], tables.get(own)!];
    const [rows, columns] = [renaming(known, cells, 'row'), renaming(known, cells, 'column')];
    for (const { paragraph, row, column } of cells) {
      const cell = { table, row: rows.get(row)!, column: columns.get(column)! };
      renamed.set(paragraph, { ...paragraph, attributes: { ...paragraph.attributes, cell } });
    }
  }
  return after.map((paragraph) => renamed.get(paragraph) ?? paragraph);
}
