// A cell that is added at the edge of a row or a table lies outside it, and must still go along when that moves.
import { type Copying, inSamePlace } from '../ledger/lineage.ts';
import { FIRST_HEAD, load } from '../ledger/records.ts';
import { sharedAddress } from '../write/slots.ts';
import { isHead, type Part, type Section, type Survey } from './survey.ts';

/** For each such cell, the moved head that it goes before. Without one it goes after the moved text before it. */
export type Followers = Map<Section, { readonly move: Copying; readonly lead: Part | undefined }>;

/** The paragraph that a move began with. If that was the document's first, others may have given it another head. */
function firstSectionOf(survey: Survey, { source }: Copying): Section | undefined {
  const { lineage } = survey.ledger;
  const { original, own } = lineage.trace(load(source![0]));
  const heads = lineage
    .versions(original)
    .filter(({ copying }) => inSamePlace(own, copying))
    .flatMap(({ id }) => survey.find(id) ?? []);
  return heads.filter(isHead).sort((a, b) => a.index - b.index)[0]?.section;
}

export function findFollowers(survey: Survey): Followers {
  const found: Followers = new Map();
  const { sections } = survey;
  const stays = ({ state, head }: Section): boolean => state !== 'removed' && !head!.trace.successor;
  for (const move of survey.moves) {
    const { id, shared, source, after } = move;
    if (shared === undefined || shared > 2) continue;
    const follows = (section: Section, moved: Section): boolean =>
      stays(section) &&
      !inSamePlace(section.head!.trace.own, move) &&
      ![id.client, FIRST_HEAD.client].includes(section.head!.trace.original.client) &&
      sharedAddress(survey.attributesOf(section), survey.attributesOf(moved)) > shared;

    const last = survey.find(load(source![1]))?.section;
    if (last?.state === 'removed') {
      const end = last.exit?.index ?? 0;
      for (let at = last.index + 1; (sections[at]?.head!.index ?? end) < end; at++) {
        if (follows(sections[at]!, last)) found.set(sections[at]!, { move, lead: undefined });
      }
    }
    const first = firstSectionOf(survey, move);
    if (!first?.head!.trace.successor) continue;
    const start = after ? (survey.find(load(after))?.index ?? Infinity) : -1;
    for (let at = first.index - 1; at > 0 && sections[at]!.head!.index > start; at--) {
      if (follows(sections[at]!, first)) found.set(sections[at]!, { move, lead: first.head });
      else if (stays(sections[at]!) && !after) break;
    }
  }
  return found;
}

/** A cell that is put at the end of one row may lie among the deleted cells of the next, and must not go with that. */
export function isOfOtherRow(survey: Survey, section: Section, { shared, source }: Copying): boolean {
  if (shared !== 1 || section.state === 'removed') return false;
  const [first, last] = source!
    .map((id) => survey.find(load(id))?.section)
    .map((end) => end && survey.attributesOf(end));
  return sharedAddress(first, last) >= 2 && sharedAddress(first, survey.attributesOf(section)) === 1;
}
