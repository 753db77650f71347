import { LADDER } from '../ledger/ledger.ts';
import { type Copying, inSamePlace } from '../ledger/lineage.ts';
import { store, type StoredId } from '../ledger/records.ts';
import { type Id, lastOf, runAt, RunMap, shifted } from '../runs.ts';
import { deleteParts } from '../settle/relocate.ts';
import { isHead, isLiving, type Part, Survey } from '../settle/survey.ts';
import { fileCopies, type Pair, seenOf } from '../write/copies.ts';
import type { Cursor } from '../write/cursor.ts';
import { writePieces } from '../write/insert.ts';
import type { Entry } from '../write/journal.ts';
import { runsBetween } from '../write/moves.ts';
import type { Writer } from '../write/writer.ts';

/** Names this person's moves, so that what is written back into the places they left is not sent after them. */
export function ownAmong({ doc }: Writer, moves: readonly Copying[]): StoredId[] | undefined {
  const own = [...new Set(moves)].filter(({ id }) => id.client === doc.clientID);
  return own.length > 0 ? own.map(({ id }) => store(id)) : undefined;
}

/** The moved parts that lie with the first of them, and whatever has been written among them since. */
function passageOf({ parts }: Survey, moved: readonly Part[], isWhole: boolean): Part[] {
  const [indices, sections] = [new Set(moved.map(({ index }) => index)), new Set(moved.map(({ section }) => section))];
  // All that lies between two parts of one copy was written there since.
  const end = moved.findLast(({ trace }) => inSamePlace(trace.own, moved[0]!.trace.own))!.index;
  const passage: Part[] = [];
  for (const part of parts.slice(moved[0]!.index).filter(isLiving)) {
    if (part.index > end && !sections.has(part.section)) break;
    passage.push(part);
  }
  const ownsEnd = isWhole && indices.has(passage.at(-1)!.section.head?.index ?? -1);
  return ownsEnd ? passage : passage.slice(0, passage.findLastIndex(({ index }) => indices.has(index)) + 1);
}

/** Puts each unit back beside the one that it was copied from, with whatever has been done to it since. */
export function undoMove(writer: Writer, { pairs, move }: Entry<'moved'>): void {
  const survey = new Survey(writer.withoutJournal());
  /** For the highest version of a unit: the client of its source, and how far apart their clocks are. */
  const homes = new RunMap<Id>();
  const moved: Part[] = [];
  for (const { source, copy } of pairs) {
    let clock = source.clock;
    for (const part of survey.currentPartsOf(runAt(copy, source.length))) {
      homes.set(part, { client: source.client, clock: clock - part.clock });
      clock += part.length;
      if (isLiving(part)) moved.push(part);
    }
  }
  if (moved.length === 0) return;

  const parts = passageOf(survey, moved, !!move.whole);
  const places: Part[] = [];
  const back: Pair[] = [];
  let cursor: Cursor | undefined;
  let splits = false;
  for (const whole of parts) {
    for (let offset = 0; offset < whole.length; offset += back.at(-1)!.source.length) {
      const id = shifted(whole, offset);
      const { value: home, length: alike } = homes.at(id);
      const length = Math.min(alike, whole.length - offset);
      const [place] = home ? survey.partsOf(runAt(shifted(home, id.clock), length)) : [];
      const [part] = survey.partsOf(runAt(id, place?.length ?? length));
      if (place) places.push(place);
      splits ||= !!place && isHead(part!) && !isHead(place);
      cursor = place ? survey[isHead(place) ? 'cursorBefore' : 'cursorAfter'](place) : cursor!;
      const [copy] = writePieces(cursor, [survey.pieceOf(part!)], () => (place ? 0 : LADDER));
      if (place && isHead(place)) cursor = survey.cursorAfter(place);
      back.push({ source: runAt(id, part!.length), copy: copy! });
    }
  }

  const source = [runAt(parts[0]!), lastOf(parts.at(-1)!)] as const;
  const openers = parts.flatMap(({ stamps }) => stamps.openers.map(({ id }) => runAt(id)));
  const seen = seenOf(writer.doc, runsBetween(writer.doc, ...source).concat(openers));
  const previous = survey.parts.findLast((part) => part.index < parts[0]!.index && isHead(part) && isLiving(part));
  deleteParts(survey, parts, !!move.whole);
  const [filed] = fileCopies(writer, 'move', back, {
    source: [store(source[0]), store(source[1])],
    seen,
    witness: writer.pegsAfter(writer.itemUpTo(source[1]), 1).id.clock,
    whole: !splits || undefined,
    shared: move.shared,
    after: move.shared === undefined || !previous ? undefined : store(previous),
    undoes: ownAmong(
      writer,
      places.flatMap(({ sources }) => sources),
    ),
  });
  writer.journal?.push({ type: 'moved', pairs: back, move: filed! });
}
