// Deleting and moving what a survey has found.
import type { Copying } from '../ledger/lineage.ts';
import type { Copied } from '../ledger/records.ts';
import { lastOf, type Run } from '../runs.ts';
import { fileCopies } from '../write/copies.ts';
import { closeParagraph, noteJoin } from '../write/heads.ts';
import type { Piece } from '../write/insert.ts';
import { isHead, lastPartOf, type Part, type Section, type Survey } from './survey.ts';

export function closeSection(survey: Survey, section: Section): void {
  closeParagraph(survey.writer, survey.headOf(section), lastOf(lastPartOf(section)!));
}

export function joinSection(survey: Survey, section: Section): void {
  survey.writer.deleteRun(section.head!);
  noteJoin(survey.writer, section.head!, survey.attributesOf(section));
}

/** Deletes parts. With `areParagraphsWhole` each head's paragraph goes with it, and otherwise it is joined. */
export function deleteParts(survey: Survey, parts: readonly Part[], areParagraphsWhole: boolean): void {
  for (const part of parts.toReversed()) {
    const mustClose = isHead(part) && (areParagraphsWhole || part.section.state === 'hidden');
    if (mustClose) closeSection(survey, part.section);
    else survey.writer.deleteRun(part);
  }
}

/** Writes copies of parts with `put`, files them, and deletes the parts. */
export function relocate(
  survey: Survey,
  parts: readonly Part[],
  put: (pieces: readonly Piece[]) => readonly Run[],
  { kind, whole }: { kind: 'move' | 'forward'; whole: boolean },
  details?: () => Partial<Copied>,
): Copying {
  const runs = put(parts.map((part) => survey.pieceOf(part)));
  deleteParts(survey, parts, whole);
  const pairs = parts.map((source, index) => ({ source, copy: runs[index]! }));
  return fileCopies(survey.writer, kind, pairs, { whole: whole || undefined, ...details?.() })[0]!;
}
