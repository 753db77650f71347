// Yjs merges characters. Settling then makes the sequence say what the records do, by ordinary edits under this
// replica's own id. Replicas that settle at once write copies of the same things, and settle those in turn.
import type * as Y from 'yjs';
import type { Attributes } from '../../text/index.ts';
import { firstParagraphAttributes } from '../read.ts';
import type { Writer } from '../write/writer.ts';
import { type Arrivals, NO_ARRIVALS } from './arrivals.ts';
import { forwardDeletions } from './deletions.ts';
import { breakTies, type Tie } from './edges.ts';
import {
  hideAndReveal,
  mirrorFirstParagraph,
  removeEmptyHalves,
  reviveParagraphs,
  stampWaitingStyles,
} from './newlines.ts';
import { acceptJoins, partJoins } from './joins.ts';
import { enterFirstHead, returnOvertaken } from './older-text.ts';
import { forwardStrays } from './strays.ts';
import { adoptStrandedStyles, forwardStyles } from './styles.ts';
import { Survey } from './survey.ts';
import { alignColumns, noteClearedLines, removeLeftoverCells } from './tables.ts';

/** Returns whether it changed the text, which makes the survey stale. */
type Repair = (survey: Survey) => boolean;

/** A merge takes a handful. The limit is for records that contradict each other. */
const MAX_ROUNDS = 100;

/** Makes the `first` repairs once each, and then the standing ones until none has anything to do. */
export function settle(writer: Writer, first: readonly Repair[] = [], arrivals: Arrivals = NO_ARRIVALS): Survey {
  let survey = new Survey(writer);
  for (const repair of first) if (repair(survey)) survey = new Survey(writer);
  const repairs: Repair[] = [
    (next) => forwardStyles(next, arrivals),
    adoptStrandedStyles,
    enterFirstHead,
    forwardStrays,
    reviveParagraphs,
    partJoins,
    removeEmptyHalves,
    removeLeftoverCells,
    alignColumns,
    hideAndReveal,
    stampWaitingStyles,
  ];
  for (let round = 0; round < MAX_ROUNDS && repairs.some((repair) => repair(survey)); round++)
    survey = new Survey(writer);
  mirrorFirstParagraph(survey);
  writer.memory.forgetPositions();
  return survey;
}

export function settleArrivals(
  writer: Writer,
  arrivals: Arrivals,
  ties: readonly Tie[],
  overtaken: readonly Y.Item[],
): void {
  settle(
    writer,
    [
      (survey) => breakTies(survey, ties),
      (survey) => returnOvertaken(survey, overtaken),
      (survey) => forwardDeletions(survey, arrivals),
    ],
    arrivals,
  );
}

/** After an edit made here, which removed these cells. */
export function settleEdit(editor: Writer, removedCells: readonly Attributes[]): void {
  const writer = editor.withoutJournal();
  const noteCleared: Repair = (survey) => {
    noteClearedLines(survey, removedCells, firstParagraphAttributes(writer.text));
    return false;
  };
  settle(writer, removedCells.length > 0 || writer.ledger.hasCleared ? [acceptJoins, noteCleared] : [acceptJoins]);
}
