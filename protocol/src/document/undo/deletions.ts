import { type Copying, inSamePlace, placeOf } from '../ledger/lineage.ts';
import { type Run, runAt, sameId, shifted } from '../runs.ts';
import { isHead, isLiving, type Part, Survey } from '../settle/survey.ts';
import { fileCopies, type Pair } from '../write/copies.ts';
import { isNewline, type Piece, writePieces } from '../write/insert.ts';
import type { Writer } from '../write/writer.ts';
import { ownAmong } from './moves.ts';

/** A piece, and the deleted part beside which it is written. */
interface Comeback {
  readonly part: Part;
  readonly piece: Piece;
}

/** Whether it was this person who took a unit to where it is, as by a paste that has since been undone. */
function wasMovedHere({ ledger, writer }: Survey, { trace: { original, own } }: Part): boolean {
  const place = placeOf(own);
  const mover = ledger.lineage.versions(original).find(({ copying }) => copying && sameId(copying.id, place));
  return mover?.copying!.kind === 'move' && place!.client === writer.doc.clientID;
}

function writeAgain(survey: Survey, pieces: Comeback[]): Pair[] {
  const { writer } = survey;
  return pieces
    .sort((a, b) => a.part.index - b.part.index || a.part.clock - b.part.clock)
    .map(({ part, piece }) => {
      const shown = isHead(part) ? survey.pieceOf(part) : piece;
      if (isNewline(piece)) for (const record of writer.ledger.stylesOf(part)) writer.discard(record);
      const splits = isNewline(piece) && !isHead(part);
      const cursor = isHead(part) ? survey.cursorBefore(part) : survey.cursorAfter(part);
      return { source: part, copy: writePieces(cursor, [shown], undefined, splits)[0]! };
    });
}

/** Writes deleted text again where it was, or where someone else has moved it since. What is back already stays. */
export function undoDeletions(writer: Writer, deleted: readonly { run: Run; piece: Piece }[]): void {
  const survey = new Survey(writer);
  const restored: Comeback[] = [];
  const returned: Comeback[] = [];
  for (const { run, piece } of deleted) {
    let offset = 0;
    for (const current of survey.currentPartsOf(run)) {
      for (const old of survey.partsOf(runAt(shifted(run, offset), current.length))) {
        const own = { ...piece, text: piece.text.slice(old.clock - run.clock, old.clock - run.clock + old.length) };
        const [part] = survey.partsOf(runAt(shifted(current, old.clock - run.clock - offset), old.length));
        if (isLiving(current)) continue;
        if (!inSamePlace(old.trace.own, current.trace.own) && wasMovedHere(survey, current)) {
          returned.push({ part: old, piece: own });
        } else restored.push({ part: part!, piece: own });
      }
      offset += current.length;
    }
  }
  const movesFrom = (pieces: readonly Comeback[]): Copying[] => pieces.flatMap(({ part }) => part.sources);
  // An earlier undo may have moved text away from around this, which belonged here first.
  const returns = movesFrom(restored).filter(({ undoes }) => undoes);
  fileCopies(writer, 'restore', writeAgain(survey, restored), { undoes: ownAmong(writer, returns) });
  fileCopies(writer, 'move', writeAgain(survey, returned), { undoes: ownAmong(writer, movesFrom(returned)) });
}
