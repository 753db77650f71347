// What the document says and Lexical's nodes have no field for. Keeping it on the nodes makes the tree say exactly
// what the document does, so editing beside an attribute never removes it.
import { type Attributes, type CellAddress, type DrawnCell, NO_ATTRIBUTES, sameValue } from '@glyphsync/protocol/text';
import { $isCodeNode } from '@lexical/code-core';
import { $findMatchingParent, $getState, $setState, createState, type LexicalNode, type StateConfig } from 'lexical';

export function defineState<T>(name: string, fallback: T, resetOnCopyNode: boolean): StateConfig<string, T> {
  return createState(name, {
    parse: (stored) => (stored ?? fallback) as T,
    isEqual: (a, b) => sameValue(a as Attributes, b as Attributes),
    resetOnCopyNode,
  });
}

/** Custom attributes, ill-formed values, and known attributes such as `lineSpacing`. */
export const extrasState = defineState<Attributes>('glyphsyncAttributes', NO_ATTRIBUTES, false);

/** Where a numbered item restarts the count. Lexical would merge two lists that each had a start of their own. */
export const startState = defineState<number | undefined>('glyphsyncStart', undefined, true);

/** On a line break in a code block: `soft` for U+2028, or else the extras of the paragraph that it starts. */
export const codeLineState = defineState<Attributes | 'soft' | undefined>('glyphsyncLine', undefined, true);

export type TableId = CellAddress['table'];

/** The id of a table, of a row, or of a cell's column. */
export const idState = defineState<TableId | undefined>('glyphsyncId', undefined, true);

/** On a cell that is drawn although the document has no paragraph for it. */
export const unwrittenState = defineState<boolean>('glyphsyncUnwritten', false, true);

/** On a cell: the marks, such as its colour, that all its paragraphs share. New ones then have them too. */
export const cellMarksState = defineState<Attributes>('glyphsyncCell', NO_ATTRIBUTES, true);

export type Span = Pick<DrawnCell, 'row' | 'column' | 'rows' | 'columns'> & { readonly isCovered: boolean };

/** On each cell of a merged one: where that lies. */
export const spanState = defineState<Span | undefined>('glyphsyncSpan', undefined, true);

/** On a table whose paragraphs are not in reading order: the cell of each, in the document's order. */
export const orderState = defineState<readonly string[] | undefined>('glyphsyncOrder', undefined, true);

export const cellName = (row: TableId, column: TableId): string => JSON.stringify([row, column]);

/** Leaves the node clean if it holds the value already. */
export function $updateState<T>(node: LexicalNode, state: StateConfig<string, T>, value: T): void {
  if (!state.isEqual($getState(node, state), value)) $setState(node, state, value);
}

/** When Lexical turns a code block into another block, its lines become line breaks. */
export function $forgetCodeLine(lineBreak: LexicalNode): void {
  if (!$findMatchingParent(lineBreak, $isCodeNode)) $updateState(lineBreak, codeLineState, undefined);
}
