// A plain update only puts text, embeds and format marks into sequences, and deletes. That is nearly all typing. The
// outline can tell that Yjs will take one, so it is committed without the document being decoded.
import { isUtf8 } from 'node:buffer';
import { Cursor, type Id, Kind } from '@glyphsync/protocol/wire';
import * as encoding from 'lib0/encoding';
import { ClockRanges } from './clock-ranges.ts';
import { isSoundRange } from './updates.ts';

/** Past these, reading an update would hold up other rooms. */
const MAX_BYTES = 1024 * 1024;
const MAX_STRUCTS = 10_000;
/** Too short to be nested so deeply that it parses, but cannot be written out again. */
const MAX_JSON_BYTES = 1024;
const KINDS = new Set<number>([Kind.string, Kind.format, Kind.embed, Kind.deleted]);

export interface PlainStruct extends Id {
  readonly length: number;
  readonly origin: Id | undefined;
  readonly right: Id | undefined;
  readonly parent: Id | undefined;
  readonly isDeleted: boolean;
  /** Set on a string. */
  readonly text: Uint8Array | undefined;
  /** Where it is in its update. */
  readonly bytes: Uint8Array;
  readonly start: number;
  readonly contentStart: number;
  readonly end: number;
}

export interface PlainUpdate {
  readonly structs: readonly PlainStruct[];
  /** Client, clock and length, again and again. */
  readonly deletions: readonly number[];
  /** Set on a lone keystroke, which can be stored and relayed as it came. */
  readonly whole?: Uint8Array;
}

const utf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

function hasPlainContent({ kind, text, formatKey, parent, hasKey }: Cursor): boolean {
  if (hasKey || !KINDS.has(kind) || (parent instanceof Uint8Array && !isUtf8(parent))) return false;
  if (!text) return true;
  if (kind === Kind.string) return (text.length === 1 && text[0]! < 0x80) || isUtf8(text);
  if (text.length > MAX_JSON_BYTES || (formatKey && !isUtf8(formatKey))) return false;
  JSON.parse(utf8.decode(text));
  return true;
}

/** Nothing if the update is not plain, or not valid: Yjs itself then has the last word. */
export function readPlain(bytes: Uint8Array): PlainUpdate | undefined {
  if (bytes.length > MAX_BYTES) return undefined;
  const structs: PlainStruct[] = [];
  const deletions: number[] = [];
  try {
    const cursor = new Cursor(bytes);
    while (cursor.nextStruct()) {
      const { client, clock, length, origin, right, parent, kind, start, contentStart } = cursor;
      if (structs.length === MAX_STRUCTS || !isSoundRange(client, clock, length)) return undefined;
      if (!hasPlainContent(cursor)) return undefined;
      structs.push({
        client,
        clock,
        length,
        origin,
        right,
        parent: parent instanceof Uint8Array ? undefined : parent,
        isDeleted: kind === Kind.deleted,
        text: kind === Kind.string ? cursor.text : undefined,
        bytes,
        start,
        contentStart,
        end: cursor.offset,
      });
    }
    while (cursor.nextDeletion()) {
      if (!isSoundRange(cursor.client, cursor.clock, cursor.length)) return undefined;
      deletions.push(cursor.client, cursor.clock, cursor.length);
    }
    // Two counts, the client and the clock are all that may stand before it, and one count after.
    const isLone = structs.length === 1 && bytes[0] === 1 && bytes[1] === 1 && structs[0]!.end === bytes.length - 1;
    return { structs, deletions, whole: isLone ? bytes : undefined };
  } catch {
    return undefined;
  }
}

/** Whether Yjs would join the two into one item. */
const continues = (before: PlainStruct, { text, origin, right }: PlainStruct): boolean =>
  before.text !== undefined &&
  text !== undefined &&
  origin?.client === before.client &&
  origin.clock === before.clock + before.length - 1 &&
  right?.client === before.right?.client &&
  right?.clock === before.right?.clock;

function writeRun(encoder: encoding.Encoder, run: readonly PlainStruct[]): void {
  const { bytes, start, contentStart, end } = run[0]!;
  encoding.writeUint8Array(encoder, bytes.subarray(start, run.length === 1 ? end : contentStart));
  if (run.length === 1) return;
  encoding.writeVarUint(
    encoder,
    run.reduce((sum, { text }) => sum + text!.length, 0),
  );
  for (const { text } of run) encoding.writeUint8Array(encoder, text!);
}

/** Several as one update. Each client's structs must follow on from one another, as `Outline.admit` leaves them. */
export function writePlain(updates: readonly PlainUpdate[]): Uint8Array {
  if (updates.length === 1 && updates[0]!.whole) return updates[0]!.whole;
  const runsByClient = new Map<number, PlainStruct[][]>();
  const deleted = new ClockRanges();
  for (const { structs, deletions } of updates) {
    for (const struct of structs) {
      const runs = runsByClient.get(struct.client);
      const run = runs?.at(-1);
      if (!runs) runsByClient.set(struct.client, [[struct]]);
      else if (run && continues(run.at(-1)!, struct)) run.push(struct);
      else runs.push([struct]);
    }
    for (let at = 0; at < deletions.length; at += 3)
      deleted.add(deletions[at]!, deletions[at + 1]!, deletions[at + 2]!);
  }
  return encoding.encode((encoder) => {
    encoding.writeVarUint(encoder, runsByClient.size);
    // `Y.mergeUpdates` relies on this order.
    for (const [client, runs] of [...runsByClient].sort(([a], [b]) => b - a)) {
      for (const number of [runs.length, client, runs[0]![0]!.clock]) encoding.writeVarUint(encoder, number);
      for (const run of runs) writeRun(encoder, run);
    }
    deleted.write(encoder);
  });
}
