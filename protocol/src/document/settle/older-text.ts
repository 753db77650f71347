// Text that an older client wrote has no ladders, so the first typing at a paragraph's edge may tie with one that is
// being laid there. Where the typing was put still shows in its origins.
import type * as Y from 'yjs';
import { LADDER } from '../ledger/ledger.ts';
import { FIRST_HEAD } from '../ledger/records.ts';
import { holds, runAt, runOf, sameId } from '../runs.ts';
import { writePieces } from '../write/insert.ts';
import { relocate } from './relocate.ts';
import { isHead, isLiving, type Part, type Survey } from './survey.ts';

const isAfterRivalLadder = ({ left, id, origin, rightOrigin }: Y.Item): boolean =>
  !!left?.deleted &&
  left.length >= LADDER &&
  left.id.client !== id.client &&
  sameId(left.rightOrigin, rightOrigin) &&
  !!origin &&
  !holds(runOf(left), origin);

/** Among new items and their neighbours, those that were typed at a paragraph's end and have landed after a ladder. */
export const findOvertaken = (added: readonly Y.Item[]): Y.Item[] => [
  ...new Set(
    added
      .flatMap((item) => (item.deleted ? (item.right ?? []) : item))
      .filter((item) => !item.deleted && isAfterRivalLadder(item)),
  ),
];

function sendAfter(survey: Survey, parts: readonly Part[], target: Part): void {
  relocate(survey, parts, (pieces) => writePieces(survey.cursorAfter(target), pieces), {
    kind: 'forward',
    whole: false,
  });
}

/** Takes such text out of the paragraph that someone added meanwhile. */
export function returnOvertaken(survey: Survey, items: readonly Y.Item[]): boolean {
  let hasWritten = false;
  for (const item of items) {
    let text: Y.Item | null = item;
    while (text && !text.countable) text = text.right;
    const first = text && survey.find(text.id);
    const [target] = survey.partsOf(runAt(item.origin!));
    if (!first || !target || isHead(first) || !isLiving(first) || first.section.state !== 'shown') continue;
    if (first.section.head!.index < target.index || first.trace.successor) continue;
    sendAfter(
      survey,
      first.section.content.filter(({ index }) => index >= first.index),
      target,
    );
    hasWritten = true;
  }
  return hasWritten;
}

/** Text that was typed at the very start, as the first paragraph was given a head, belongs after that head. */
export function enterFirstHead(survey: Survey): boolean {
  const { content } = survey.sections[0]!;
  const right = survey.ledger.hasFirstHead && content.at(-1)?.item.rightOrigin;
  const section = right ? survey.find(right)?.section : undefined;
  if (!section?.head || !sameId(section.head.trace.original, FIRST_HEAD) || content.some(({ trace }) => trace.own))
    return false;
  sendAfter(survey, content, section.head);
  return true;
}
