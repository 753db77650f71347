import type { Attributes } from '../../text/index.ts';
import { runAt } from '../runs.ts';
import { closeSection, joinSection } from '../settle/relocate.ts';
import { isHead, isLiving, type Part, type Section, Survey } from '../settle/survey.ts';
import type { Entry } from '../write/journal.ts';
import type { Writer } from '../write/writer.ts';

/** Deletes inserted text. A paragraph stays if anything is left in it. Returns the attributes of those that went. */
export function undoInsertions(writer: Writer, inserted: readonly Entry<'inserted'>[]): Attributes[] {
  const survey = new Survey(writer);
  const heads: { part: Part; splits: boolean }[] = [];
  const deleted = new Map<Section, number>();
  const note = (part: Part): void => {
    const run = runAt(part, part.length);
    writer.memory.noteDeletion(run);
    writer.journal?.push({ type: 'deleted', run, piece: survey.pieceOf(part) });
  };
  for (const { run, splits = false } of inserted) {
    for (const part of survey.currentPartsOf(run)) {
      if (!isLiving(part)) continue;
      if (isHead(part)) heads.push({ part, splits });
      else {
        note(part);
        writer.deleteRun(part);
        deleted.set(part.section, (deleted.get(part.section) ?? 0) + part.length);
      }
    }
  }
  const removed: Attributes[] = [];
  for (const { part, splits } of heads.sort((a, b) => b.part.index - a.part.index)) {
    const { section } = part;
    const isEmpty = section.content.reduce((sum, { length }) => sum + length, 0) === (deleted.get(section) ?? 0);
    const hasMovedSince = part.trace.own?.kind === 'move' && part.trace.own.id.client !== writer.doc.clientID;
    const joins = splits && section.state === 'shown' && !hasMovedSince;
    if (!joins && !isEmpty) continue;
    note(part);
    removed.push(survey.attributesOf(section));
    if (joins) joinSection(survey, section);
    else closeSection(survey, section);
  }
  return removed;
}
