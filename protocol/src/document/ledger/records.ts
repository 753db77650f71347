// The records of the third root, as they are stored. docs/document.md says what each one means.
import type { Attributes, AttributeValue, CellAddress } from '../../text/index.ts';
import type { Id } from '../runs.ts';

export type StoredId = readonly [client: number, clock: number];

/** For some clients, the first clock that the writer had not seen. The writer had seen all of its own. */
export type StoredSeen = readonly StoredId[];

/** A paragraph is gone, unless words that the writer had not seen turn up in it. */
export interface Removed {
  readonly type: 'removed';
  readonly head: StoredId;
  readonly attributes?: Attributes;
  /** The keys of the stamps that lay over the head and were not its own. */
  readonly around?: readonly string[];
  /** Its last character, if it had any. */
  readonly last?: StoredId;
  readonly seen?: StoredSeen;
}

/** A paragraph lives, and has no newline only because it is the first. */
export interface Hidden {
  readonly type: 'hidden';
  readonly head: StoredId;
  readonly attributes?: Attributes;
  readonly around?: readonly string[];
}

/** An attribute was set on a paragraph that had no newline to stamp. */
export interface Styled {
  readonly type: 'styled';
  readonly original: StoredId;
  readonly name: string;
  readonly value: AttributeValue;
}

/** These entries of the `Y.Text`'s own attributes only repeat what the records say of the first paragraph. */
export interface Mirrored {
  readonly type: 'mirrored';
  readonly set: readonly StoredId[];
  readonly deleted: readonly StoredId[];
}

/**
 * - `move`: a person moved the units.
 * - `forward`: they were left behind by a move, and were sent after it.
 * - `restore`: they were deleted, and are back in the same place.
 * - `reveal`: a head changed its form, to a newline or from none.
 */
export type CopyKind = 'move' | 'forward' | 'restore' | 'reveal';

/** Units of the writer's are new copies of older ones. Of all the copies of a unit, only the highest may live. */
export interface Copied {
  readonly type: 'copied';
  readonly kind: CopyKind;
  readonly units: readonly (readonly [client: number, clock: number, copyClock: number, length: number])[];
  readonly rank: readonly [epoch: number, step: number, life: number];
  /** Of a restore or a reveal: the record that put the units where they are, if one did. */
  readonly place?: StoredId;
  /** Of a move: the first and last unit of the place that it left. */
  readonly source?: readonly [StoredId, StoredId];
  readonly seen?: StoredSeen;
  /** Of a move: the clock of a peg that was written when the source was deleted. */
  readonly witness?: number;
  /** Of a move: the source was deleted by an earlier edit. */
  readonly pasted?: boolean;
  /** Each head among the units begins a paragraph that came whole, with no older text at its end. */
  readonly whole?: boolean;
  /** Of a move of cells: how much of their address they shared with a neighbour that stayed. */
  readonly shared?: number;
  /** Of a move of cells: the head of the paragraph before them. */
  readonly after?: StoredId;
  /** The moves whose sources are in use again, because this record takes them back. */
  readonly undoes?: readonly StoredId[];
}

/** A stamp over the source of a move has been applied to its copy. */
export interface Carried {
  readonly type: 'carried';
  readonly move: StoredId;
  readonly openers: readonly StoredId[];
}

/** Whole rows or columns were removed. */
export interface Cleared {
  readonly type: 'cleared';
  readonly table: CellAddress['table'];
  readonly axis: 'row' | 'column';
  readonly lines: readonly CellAddress['row'][];
}

/** A paragraph's newline was deleted and its text kept. It must not run on in a cell, unless that was meant. */
export interface Joined {
  readonly type: 'joined';
  readonly head: StoredId;
  readonly attributes?: Attributes;
  readonly inCell?: boolean;
}

export type StoredRecord = Removed | Joined | Hidden | Styled | Mirrored | Copied | Carried | Cleared;

/** Stands for the head of a first paragraph that has never had one. */
export const FIRST_HEAD: Id = { client: -1, clock: 0 };

export const store = ({ client, clock }: Id): StoredId => [client, clock];
export const load = ([client, clock]: StoredId): Id => ({ client, clock });

type Check = (value: unknown) => boolean;

const isCount: Check = (value) => Number.isSafeInteger(value) && (value as number) >= 0;
const isClient: Check = (value) => value === FIRST_HEAD.client || isCount(value);
const isString: Check = (value) => typeof value === 'string';
const isTableId: Check = (value) => isString(value) || typeof value === 'number';
const isObject: Check = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);
const optional =
  (check: Check): Check =>
  (value) =>
    value === undefined || check(value);
const listOf =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every(check);
const oneOf =
  (...choices: unknown[]): Check =>
  (value) =>
    choices.includes(value);
const tupleOf =
  (...checks: Check[]): Check =>
  (value) =>
    Array.isArray(value) && value.length === checks.length && checks.every((check, index) => check(value[index]));
const isId = tupleOf(isClient, isCount);

const SHAPES: { [R in StoredRecord as R['type']]: Record<Exclude<keyof R, 'type'>, Check> } = {
  removed: {
    head: isId,
    attributes: optional(isObject),
    around: optional(listOf(isString)),
    last: optional(isId),
    seen: optional(listOf(isId)),
  },
  joined: { head: isId, attributes: optional(isObject), inCell: optional(oneOf(true, false)) },
  hidden: { head: isId, attributes: optional(isObject), around: optional(listOf(isString)) },
  styled: { original: isId, name: isString, value: (value) => value != null },
  mirrored: { set: listOf(isId), deleted: listOf(isId) },
  copied: {
    kind: oneOf('move', 'forward', 'restore', 'reveal'),
    units: listOf(tupleOf(isClient, isCount, isCount, isCount)),
    rank: tupleOf(isCount, isCount, isCount),
    place: optional(isId),
    source: optional(tupleOf(isId, isId)),
    seen: optional(listOf(isId)),
    witness: optional(isCount),
    pasted: optional(oneOf(true, false)),
    whole: optional(oneOf(true, false)),
    shared: optional(isCount),
    after: optional(isId),
    undoes: optional(listOf(isId)),
  },
  carried: { move: isId, openers: listOf(isId) },
  cleared: { table: isTableId, axis: oneOf('row', 'column'), lines: listOf(isTableId) },
};

/** Whether a value is a record that this version knows. Any other is kept, and has no effect. */
export function isRecord(value: unknown): value is StoredRecord {
  if (!isObject(value)) return false;
  const fields = value as Record<string, unknown>;
  if (!isString(fields.type) || !Object.hasOwn(SHAPES, fields.type as string)) return false;
  return Object.entries(SHAPES[fields.type as StoredRecord['type']]).every(([name, check]) => check(fields[name]));
}

/** A record with its own id, which names its writer. */
export type Filed<R extends StoredRecord> = R & { readonly id: Id };

/** Whether the writer of a record knew a unit. Only answers for units in the place that the record is about. */
export function hadSeen({ id, seen }: Filed<Removed | Copied>, unit: Id): boolean {
  if (unit.client === id.client) return unit.clock < id.clock;
  return seen?.some(([client, clock]) => client === unit.client && unit.clock < clock) ?? false;
}
