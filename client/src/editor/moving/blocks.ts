// Which paragraphs move together, and where they may go.
import { cellOf, type Paragraph, paragraphStyle, pathOf, sameValue } from '@glyphsync/protocol/text';

/** The paragraphs from index `from` up to, and not including, `to`. */
export interface Range {
  readonly from: number;
  readonly to: number;
}

/** The paragraphs of `range` go before the one that is at index `before` now. */
export interface Move {
  readonly range: Range;
  readonly before: number;
}

type Paragraphs = readonly Paragraph[];

function runAround(paragraphs: Paragraphs, index: number, belongs: (paragraph: Paragraph) => boolean): Range {
  let [from, to] = [index, index + 1];
  while (from > 0 && belongs(paragraphs[from - 1]!)) from--;
  while (to < paragraphs.length && belongs(paragraphs[to]!)) to++;
  return { from, to };
}

const isCode = ({ attributes }: Paragraph): boolean => attributes.block === 'code';

function depthOfItem({ attributes }: Paragraph): number | undefined {
  const { block, indent = 0 } = paragraphStyle(attributes);
  return block === 'bullet' || block === 'number' || block === 'check' ? indent : undefined;
}

/** The table or code block that a paragraph is in. */
function containerAt(paragraphs: Paragraphs, index: number): Range | undefined {
  const table = cellOf(paragraphs[index]!)?.table;
  if (table !== undefined) return runAround(paragraphs, index, (other) => cellOf(other)?.table === table);
  return isCode(paragraphs[index]!) ? runAround(paragraphs, index, isCode) : undefined;
}

/** A table's row, an item with those under it, or else the paragraph alone. */
export function lineAt(paragraphs: Paragraphs, index: number): Range {
  const cell = cellOf(paragraphs[index]!);
  if (cell)
    return runAround(
      paragraphs,
      index,
      (other) => cellOf(other)?.table === cell.table && cellOf(other)!.row === cell.row,
    );
  const depth = depthOfItem(paragraphs[index]!) ?? Infinity;
  return { from: index, to: runAround(paragraphs, index, (other) => (depthOfItem(other) ?? -1) > depth).to };
}

const blockAt = (paragraphs: Paragraphs, index: number): Range =>
  containerAt(paragraphs, index) ?? lineAt(paragraphs, index);

function widen(paragraphs: Paragraphs, { from, to }: Range, unitAt: typeof lineAt): Range {
  const first = unitAt(paragraphs, from);
  return { from: first.from, to: Math.max(first.to, unitAt(paragraphs, to - 1).to) };
}

/**
 * Moves the selected paragraphs to one side of another. Within its table a row moves alone, and so does a line within
 * its code block. Anywhere else the whole of that goes. Nothing if they are there already.
 */
export function moveBeside(
  paragraphs: Paragraphs,
  selected: Range,
  target: number,
  isAfter: boolean,
): Move | undefined {
  const container = containerAt(paragraphs, target);
  const ownUnitAt = container && container.from <= selected.from && selected.to <= container.to ? lineAt : blockAt;
  // Nothing enters or leaves a container of an app's: one that does not hold both ends moves, or is passed, whole.
  const [path, ...others] = [target, selected.from, selected.to - 1].map((index) =>
    pathOf(paragraphs[index]!.attributes),
  );
  const unshared = path!.findIndex((step, level) => others.some((other) => !sameValue(other[level], step)));
  const depth = unshared < 0 ? path!.length : unshared;
  const idOf = ({ attributes }: Paragraph): string | undefined => pathOf(attributes)[depth]?.id;
  const unitAt: typeof lineAt = (all, index) =>
    idOf(all[index]!) === undefined
      ? ownUnitAt(all, index)
      : runAround(all, index, (other) => idOf(other) === idOf(all[index]!));
  const range = widen(paragraphs, selected, unitAt);
  const before = unitAt(paragraphs, target)[isAfter ? 'to' : 'from'];
  return before < range.from || before > range.to ? { range, before } : undefined;
}

/** Moves them past their neighbour. */
export function moveOneStep(paragraphs: Paragraphs, selected: Range, isDown: boolean): Move | undefined {
  const container = containerAt(paragraphs, selected.from);
  const lines = widen(paragraphs, selected, lineAt);
  const staysInside =
    container && lines.to <= container.to && (isDown ? lines.to < container.to : lines.from > container.from);
  const { from, to } = staysInside ? lines : widen(paragraphs, selected, blockAt);
  let target = isDown ? to : from - 1;
  if (!paragraphs[target]) return undefined;
  // The items under the one above are passed with it.
  const depth = depthOfItem(paragraphs[from]!) ?? 0;
  while (
    !isDown &&
    target > 0 &&
    (depthOfItem(paragraphs[target]!) ?? -1) > depth &&
    depthOfItem(paragraphs[target - 1]!) !== undefined
  )
    target--;
  return moveBeside(paragraphs, selected, target, isDown);
}
