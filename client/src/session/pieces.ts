// Cuts a Yjs update into smaller ones. Each piece depends only on earlier ones, so the server never has to park any.
import { unbrokenSpans } from '@glyphsync/protocol/document';
import * as encoding from 'lib0/encoding';
import * as Y from 'yjs';
import { SessionError } from './status.ts';

export type DeleteSet = ReturnType<typeof Y.createDeleteSet>;
type Struct = ReturnType<typeof Y.decodeUpdate>['structs'][number];
type Deletion = readonly [client: number, clock: number, length: number];

/** The most that a client id, a clock and a count take as variable-length integers. */
const HEADER_BYTES = 24;
/** The same for a clock and a length. */
const DELETION_BYTES = 16;
const MAX_BYTES_PER_UTF16_UNIT = 3;

function append<T>(groups: Map<number, T[]>, client: number, member: T): void {
  const group = groups.get(client);
  if (group) group.push(member);
  else groups.set(client, [member]);
}

function dependencies(struct: Struct): Y.ID[] {
  if (!(struct instanceof Y.Item)) return [];
  return [struct.origin, struct.rightOrigin, struct.parent].filter((id) => id instanceof Y.ID);
}

/** An update lists structs client by client. This interleaves them so that each follows those it refers to. */
function* inCausalOrder(structs: readonly Struct[]): Generator<Struct> {
  const queues = new Map<number, Struct[]>();
  for (const struct of structs.toReversed()) append(queues, struct.id.client, struct);
  const isWaiting = ({ client, clock }: Y.ID): boolean => (queues.get(client)?.at(-1)?.id.clock ?? Infinity) <= clock;

  for (const queue of queues.values()) {
    const stack: Struct[] = [];
    while (stack.length > 0 || queue.length > 0) {
      const struct = stack.at(-1) ?? queue.at(-1)!;
      if (stack.length === 0) stack.push(struct);
      const blocker = dependencies(struct).find(
        (id) => isWaiting(id) && !stack.some((waiting) => waiting.id.client === id.client),
      );
      if (blocker) {
        stack.push(queues.get(blocker.client)!.at(-1)!);
      } else {
        stack.pop();
        yield queues.get(struct.id.client)!.pop()!;
      }
    }
  }
}

/** The structs in causal order, in groups between which a cut does no harm. */
function* unbrokenGroups(structs: readonly Struct[]): Generator<Struct[]> {
  const isInside = unbrokenSpans(structs);
  const unfinished = new Set<number>();
  let group: Struct[] = [];
  for (const struct of inCausalOrder(structs)) {
    const { client, clock } = struct.id;
    group.push(struct);
    if (isInside({ client, clock: clock + struct.length })) unfinished.add(client);
    else unfinished.delete(client);
    if (unfinished.size > 0) continue;
    yield group;
    group = [];
  }
}

function encodeStruct(struct: Struct): { client: number; clock: number; bytes: Uint8Array } {
  const encoder = new Y.UpdateEncoderV1();
  struct.write(encoder, 0);
  return { client: struct.id.client, clock: struct.id.clock, bytes: encoder.toUint8Array() };
}

function* cutText(struct: Struct, maxUnits: number): Generator<Struct> {
  if (!(struct instanceof Y.Item && struct.content instanceof Y.ContentString) || struct.length <= maxUnits) {
    yield struct;
    return;
  }
  const { id, rightOrigin, parent, parentSub } = struct;
  const text = struct.content.str;
  for (let start = 0, end = 0; start < text.length; start = end) {
    end = start + maxUnits;
    if ((text.codePointAt(end - 1) ?? 0) > 0xffff) end--;
    const origin = start === 0 ? struct.origin : Y.createID(id.client, id.clock + start - 1);
    const content = new Y.ContentString(text.slice(start, end));
    yield new Y.Item(
      Y.createID(id.client, id.clock + start),
      null,
      origin,
      null,
      rightOrigin,
      parent,
      parentSub,
      content,
    );
  }
}

/** The ranges of `deletes` that `known` does not cover. */
function* newDeletions(deletes: DeleteSet, known: DeleteSet): Generator<Deletion> {
  for (const [client, ranges] of deletes.clients) {
    const covered = known.clients.get(client) ?? [];
    let next = 0;
    for (const range of ranges) {
      const end = range.clock + range.len;
      for (let clock = range.clock; clock < end;) {
        while (covered[next] && covered[next]!.clock + covered[next]!.len <= clock) next++;
        const cover = covered[next];
        const gapEnd = Math.min(end, cover?.clock ?? end);
        if (gapEnd > clock) yield [client, clock, gapEnd - clock];
        clock = cover && cover.clock < end ? cover.clock + cover.len : end;
      }
    }
  }
}

class Piece {
  /** An upper bound of the encoded length. */
  size = HEADER_BYTES;
  readonly structs = new Map<number, { clock: number; bytes: Uint8Array }[]>();
  readonly deletions = new Map<number, Deletion[]>();

  encode(): Uint8Array {
    return encoding.encode((encoder) => {
      const write = (...numbers: number[]): void => numbers.forEach((number) => encoding.writeVarUint(encoder, number));
      write(this.structs.size);
      for (const [client, structs] of this.structs) {
        write(structs.length, client, structs[0]!.clock);
        for (const { bytes } of structs) encoding.writeUint8Array(encoder, bytes);
      }
      write(this.deletions.size);
      for (const [client, deletions] of this.deletions) {
        write(client, deletions.length);
        for (const [, clock, length] of deletions) write(clock, length);
      }
    });
  }
}

/**
 * Returns at least one update, none longer than `maxBytes`. Yjs repeats every deletion ever made in a catch-up update;
 * those in `knownDeletes` are left out. Throws if a single value cannot fit.
 */
export function cutUpdate(update: Uint8Array, maxBytes: number, knownDeletes?: DeleteSet): Uint8Array[] {
  if (!knownDeletes && update.length <= maxBytes) return [update];
  const { structs, ds } = Y.decodeUpdate(update);
  const pieces = [new Piece()];

  function pieceWithRoom(part: 'structs' | 'deletions', client: number, bytes: number): Piece {
    if (bytes + 2 * HEADER_BYTES > maxBytes) {
      throw new SessionError(
        'too-large',
        `One value in this document takes ${bytes} bytes, and the server accepts ${maxBytes} in a message.`,
      );
    }
    if (pieces.at(-1)!.size + HEADER_BYTES + bytes > maxBytes) pieces.push(new Piece());
    const piece = pieces.at(-1)!;
    piece.size += bytes + (piece[part].has(client) ? 0 : HEADER_BYTES);
    return piece;
  }

  /** Begins a new piece if that keeps this many bytes together. */
  function keepTogether(bytes: number): void {
    const { size } = pieces.at(-1)!;
    if (size > HEADER_BYTES && size + bytes > maxBytes && bytes <= maxBytes) pieces.push(new Piece());
  }

  const maxUnits = Math.max(2, Math.floor((maxBytes - 4 * HEADER_BYTES) / MAX_BYTES_PER_UTF16_UNIT));
  for (const group of unbrokenGroups(structs)) {
    const encoded = group.flatMap((whole) => Array.from(cutText(whole, maxUnits), encodeStruct));
    keepTogether(encoded.reduce((sum, { bytes }) => sum + bytes.length, 2 * HEADER_BYTES));
    for (const { client, clock, bytes } of encoded) {
      append(pieceWithRoom('structs', client, bytes.length).structs, client, { clock, bytes });
    }
  }
  // A paragraph's newline must not go ahead of its text, which would join that to a neighbour.
  const deletions = [...newDeletions(ds, knownDeletes ?? Y.createDeleteSet())];
  keepTogether(deletions.length * DELETION_BYTES + (ds.clients.size + 1) * HEADER_BYTES);
  for (const deletion of deletions) {
    append(pieceWithRoom('deletions', deletion[0], DELETION_BYTES).deletions, deletion[0], deletion);
  }
  return pieces.map((piece) => piece.encode());
}
