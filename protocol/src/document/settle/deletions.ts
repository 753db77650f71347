// What a person deleted as someone else moved it is deleted from the copy. A deletion does not say who made it, and a
// move deletes its source too, so only a replica that had the deletion first can tell.
import { type Copying, inSamePlace } from '../ledger/lineage.ts';
import { type Id, type Run, runAt, type RunMap, within } from '../runs.ts';
import type { Arrivals } from './arrivals.ts';
import { closeSection, joinSection } from './relocate.ts';
import { isHead, isLiving, type Part, type Section, type Survey } from './survey.ts';

/** Whether a person removed the paragraph with this head, as opposed to joining it. A move leaves a removal too. */
function isRemoved({ ledger }: Survey, head: Id): boolean {
  const { original, own } = ledger.lineage.trace(head);
  const versions = ledger.lineage.versions(original).map(({ copying }) => copying);
  const movers = versions.slice(0, versions.indexOf(own)).map((copying) => copying!.id.client);
  return !!ledger.landmarks.at(head).value?.removals.some(({ id }) => !movers.includes(id.client));
}

/** Does to the copy of a paragraph's head what a record says was done to the head. A bare deletion says neither. */
function deleteHead(survey: Survey, section: Section, deleted: Id, isEmptied: boolean): void {
  const isCell = (one: Section | undefined): boolean => !!one && survey.attributesOf(one).block === 'cell';
  if (isRemoved(survey, deleted)) return isEmptied ? closeSection(survey, section) : undefined;
  const previous = survey.sections.slice(0, section.index).findLast(({ state }) => state !== 'removed');
  const wasJoined = !!survey.ledger.landmarks.at(deleted).value?.joins.length;
  if (wasJoined && section.state === 'shown' && !isCell(section) && !isCell(previous)) joinSection(survey, section);
}

/** Deletes the highest versions of these units. */
function deleteCopies(survey: Survey, runs: readonly Run[]): boolean {
  const { writer } = survey;
  const heads: { section: Section; run: Run }[] = [];
  const deleted = new Map<Section, number>();
  for (const run of runs) {
    for (const part of survey.currentPartsOf(run)) {
      if (!isLiving(part)) continue;
      writer.memory.noteDeletion(runAt(part, part.length));
      if (isHead(part)) heads.push({ section: part.section, run });
      else writer.deleteRun(part);
      deleted.set(part.section, (deleted.get(part.section) ?? 0) + (isHead(part) ? 0 : part.length));
    }
  }
  for (const { section, run } of heads.sort((a, b) => b.section.index - a.section.index)) {
    const length = section.content.reduce((sum, part) => sum + (part.trace.successor ? 0 : part.length), 0);
    deleteHead(survey, section, run, length === deleted.get(section));
  }
  return deleted.size > 0;
}

/** The records that have just outranked a part, if it was the highest version until then and none brought it back. */
function newlyAbove({ ledger }: Survey, part: Part, arrivals: Arrivals): Copying[] {
  const { original, own, successor } = part.trace;
  if (!successor || part.text !== undefined || arrivals.isNew(part) || !arrivals.isNew(successor.copying!.id))
    return [];
  const versions = ledger.lineage.versions(original).map(({ copying }) => copying);
  const above = versions.slice(0, versions.indexOf(own)) as Copying[];
  const bringsBack = (copying: Copying): boolean =>
    copying.kind === 'restore' && (!inSamePlace(own, copying) || copying.rank[2] > (own?.rank[2] ?? 0));
  return above.every((copying) => arrivals.isNew(copying.id) && !bringsBack(copying)) ? above : [];
}

export function forwardDeletions(survey: Survey, arrivals: Arrivals): boolean {
  const { writer, ledger } = survey;
  const outranked = survey.parts
    .map((part) => ({ part, above: newlyAbove(survey, part, arrivals) }))
    .filter(({ above }) => above.length > 0);
  if (outranked.length === 0) return false;

  const wasRemovedBefore = ({ section, index }: Part, move: Copying): boolean =>
    section.head?.index === index &&
    section.removals.some(({ id }) => id.client !== move.id.client && !arrivals.isNew(id));
  // If all of a source was gone, and no removal says why, the move's own deletion may have come by a quicker way.
  const trusted = new Set<Copying>();
  for (const part of arrivals.wasWaiting ? [] : survey.parts) {
    for (const move of part.trace.successor ? part.sources : []) {
      const wasThere = part.text !== undefined || (!arrivals.isNew(part) && arrivals.deleted.overlaps(part));
      if (!move.pasted && (wasThere || wasRemovedBefore(part, move))) trusted.add(move);
    }
  }

  const runs = outranked.flatMap(({ part, above }): Run[] => {
    const here = [...within(part, writer.memory.deletedHere)];
    const move = part.sources.find((source) => trusted.has(source) && above.includes(source));
    if (!move) return here;
    if (ledger.landmarks.at(part).value?.hidings.length) return wasRemovedBefore(part, move) ? [part] : here;
    const earlier = [...within(part, arrivals.deleted, false)].flatMap((run) => [
      ...within(run, arrivals.neverSeen, false),
    ]);
    return [...new Map([...here, ...earlier].map((run) => [run.clock, run])).values()];
  });
  return deleteCopies(survey, runs);
}

/**
 * For a writer whose moves a peer may not have yet: deletes from the copies what the peer's state has deleted from
 * their sources. Whoever made those deletions may never come back to learn of the moves.
 */
export function forwardDeletionsOf(
  survey: Survey,
  deleted: RunMap<true>,
  unknown: ReadonlySet<Copying | undefined>,
): boolean {
  const { ledger } = survey;
  const isUnknown = (copying: Copying | undefined): boolean => unknown.has(copying);
  const runs = survey.parts.flatMap((part): Run[] => {
    if (!part.trace.successor || !part.sources.some(isUnknown) || ledger.landmarks.at(part).value?.hidings.length)
      return [];
    const versions = ledger.lineage.versions(part.trace.original).map(({ copying }) => copying);
    if (!versions.slice(0, versions.indexOf(part.trace.own)).every(isUnknown)) return [];
    return [...within(part, deleted)];
  });
  return deleteCopies(survey, runs);
}
