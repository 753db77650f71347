// What an edit did, in enough detail to take it back.
import type { AttributeValue, Span } from '../../text/index.ts';
import type { Copying } from '../ledger/lineage.ts';
import type { Id, Run } from '../runs.ts';
import type { Marker } from '../stamps.ts';

export interface StyleChange {
  readonly run: Run;
  readonly name: string;
  readonly before: AttributeValue;
  readonly after: AttributeValue;
}

export type JournalEntry =
  /** `splits` is set on a newline that cut a paragraph in two. */
  | { readonly type: 'inserted'; readonly run: Run; readonly splits?: boolean }
  | { readonly type: 'deleted'; readonly run: Run; readonly piece: Span }
  | {
      readonly type: 'restyled';
      readonly addedKeys: readonly string[];
      readonly removed: readonly (Marker & { readonly id: Id })[];
      readonly changes: readonly StyleChange[];
    }
  | { readonly type: 'moved'; readonly move: Copying; readonly pairs: readonly { source: Run; copy: Id }[] };

export type Entry<T extends JournalEntry['type']> = Extract<JournalEntry, { type: T }>;

export const entriesOf = <T extends JournalEntry['type']>(step: readonly JournalEntry[], type: T): Entry<T>[] =>
  step.filter((entry): entry is Entry<T> => entry.type === type);
