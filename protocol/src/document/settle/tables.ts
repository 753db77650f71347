// A row and a column cross, so a change to one can miss the cell that someone has just added with the other.
import { type Attributes, type CellAddress, cellOf } from '../../text/index.ts';
import { alignLists } from '../diff/align.ts';
import type { Cleared } from '../ledger/records.ts';
import { insertParagraphs } from '../write/insert.ts';
import { rungFor } from '../write/slots.ts';
import { livingSections } from './newlines.ts';
import { closeSection, relocate } from './relocate.ts';
import { isLiving, lastPartOf, type Section, type Survey } from './survey.ts';

type Axis = Cleared['axis'];
type Name = CellAddress['row'];

interface Cell extends CellAddress {
  readonly section: Section;
}

const addressOf = (attributes: Attributes): CellAddress | undefined => cellOf({ attributes, spans: [] });

function groupBy<T, K>(list: readonly T[], keyOf: (entry: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const entry of list) if (!groups.get(keyOf(entry))?.push(entry)) groups.set(keyOf(entry), [entry]);
  return groups;
}

/** The paragraphs of each table. */
function tablesOf(survey: Survey, firstAttributes?: Attributes): Map<Name, Cell[]> {
  const cells = livingSections(survey).flatMap((section) => {
    const address = addressOf(section.head ? survey.attributesOf(section) : (firstAttributes ?? {}));
    return address ? { ...address, section } : [];
  });
  return groupBy(cells, ({ table }) => table);
}

/** Takes from the records the rows and columns that have a cell which `lives`. */
function forgetLines({ writer, ledger }: Survey, tables: Map<Name, Cell[]>, lives: (cell: Cell) => boolean): void {
  for (const record of ledger.passing('cleared')) {
    const { table, axis } = record;
    const living = new Set((tables.get(table) ?? []).filter(lives).map((cell) => cell[axis]));
    const lines = record.lines.filter((line) => !living.has(line));
    if (lines.length === record.lines.length) continue;
    writer.discard(record);
    if (lines.length > 0) writer.file({ type: 'cleared', table, axis, lines });
  }
}

/** After an edit that removed these cells: files the rows and columns that went, and forgets those that are back. */
export function noteClearedLines(survey: Survey, removed: readonly Attributes[], firstAttributes: Attributes): void {
  const tables = tablesOf(survey, firstAttributes);
  forgetLines(survey, tables, () => true);
  const addresses = removed.flatMap((attributes) => addressOf(attributes) ?? []);
  for (const [table, cells] of groupBy(addresses, (cell) => cell.table)) {
    for (const axis of ['row', 'column'] satisfies Axis[]) {
      const left = new Set(tables.get(table)?.map((cell) => cell[axis]));
      const lines = [...new Set(cells.map((cell) => cell[axis]))].filter((line) => !left.has(line));
      if (lines.length > 0) survey.writer.file({ type: 'cleared', table, axis, lines });
    }
  }
}

/** Removes the empty cells that are all that is left of a removed row or column. */
export function removeLeftoverCells(survey: Survey): boolean {
  if (!survey.ledger.hasCleared) return false;
  const tables = tablesOf(survey);
  const lives = ({ section: { head, content } }: Cell): boolean =>
    content.length > 0 || head!.trace.own?.kind === 'restore';
  forgetLines(survey, tables, lives);
  const leftovers = new Set<Section>();
  for (const { table, axis, lines } of survey.ledger.passing('cleared')) {
    const cleared = new Set(lines);
    for (const cell of tables.get(table) ?? []) if (cleared.has(cell[axis])) leftovers.add(cell.section);
  }
  for (const section of [...leftovers].sort((a, b) => b.head!.index - a.head!.index)) closeSection(survey, section);
  return leftovers.size > 0;
}

const columnsOf = (row: readonly Cell[]): Name[] => [...new Set(row.map(({ column }) => column))];

/** Moves one cell of a row to where `order` has its column. Returns whether any was out of place. */
function moveOneCell(survey: Survey, row: readonly Cell[], order: readonly Name[]): boolean {
  const own = columnsOf(row);
  const [present, wanted] = [own.filter((name) => order.includes(name)), order.filter((name) => own.includes(name))];
  const misplaced = alignLists(present, wanted)?.find(({ fromB, toB }) => toB > fromB);
  if (!misplaced) return false;
  const sectionsOf = (name: Name | undefined): Section[] =>
    row.filter(({ column }) => column === name).map(({ section }) => section);
  const parts = sectionsOf(wanted[misplaced.fromB]).flatMap(({ head, content }) => [head!, ...content]);
  const left = sectionsOf(wanted[misplaced.fromB - 1]).at(-1);
  const start = sectionsOf(present[0])[0]!.head!.index;
  const previous = left ? lastPartOf(left) : survey.parts.findLast((part) => part.index < start && isLiving(part));
  const rung = left ? rungFor(2, 0, 'after') : rungFor(0, 2, 'before');
  relocate(survey, parts, (pieces) => insertParagraphs(survey.cursorAfter(previous), pieces, rung), {
    kind: 'forward',
    whole: true,
  });
  return true;
}

/** Gives a row that was added or moved while a column moved the order of the rows in which that column did move. */
export function alignColumns(survey: Survey): boolean {
  if (!survey.ledger.moves.some(({ shared = 0 }) => shared >= 2)) return false;
  const movedIn = (row: readonly Cell[]): number =>
    row.filter(({ section }) => (section.head!.trace.own?.shared ?? 0) >= 2).length;
  let hasWritten = false;
  for (const cells of tablesOf(survey).values()) {
    const rows = [...groupBy(cells, ({ row }) => row).values()];
    const model = rows.reduce((best, row) => (movedIn(row) > movedIn(best) ? row : best));
    if (movedIn(model) === 0) continue;
    for (const row of rows.toReversed()) hasWritten = moveOneCell(survey, row, columnsOf(model)) || hasWritten;
  }
  return hasWritten;
}
