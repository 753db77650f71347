// Every living paragraph but the first has one newline, and a removed paragraph lives again if words arrive in it.
import { type Attributes, NO_ATTRIBUTES } from '../../text/index.ts';
import { FIRST_HEAD, hadSeen, load } from '../ledger/records.ts';
import { sameId } from '../runs.ts';
import { fileCopies } from '../write/copies.ts';
import { mirrorAttributes } from '../write/first-paragraph.ts';
import { hideHead } from '../write/heads.ts';
import { writePieces } from '../write/insert.ts';
import { stampUnits } from '../write/restyle.ts';
import { closeSection } from './relocate.ts';
import { isArrival, type Section, type Survey } from './survey.ts';

export function giveNewline(
  survey: Survey,
  section: Section,
  kind: 'restore' | 'reveal',
  attributes: Attributes = survey.attributesOf(section),
): void {
  const { writer } = survey;
  const head = section.head!;
  for (const record of writer.ledger.stylesOf(head)) writer.discard(record);
  const [copy] = writePieces(survey.cursorBefore(head), [{ text: '\n', attributes }]);
  fileCopies(writer, kind, [{ source: head, copy: copy! }]);
}

const isRevivable = ({ state, head }: Section): boolean => state === 'removed' && !head!.trace.successor;

/** The paragraphs that show, in order. */
export function livingSections({ sections, ledger }: Survey): Section[] {
  const living = sections.filter(({ state }) => state !== 'removed');
  // What comes before the first head is a paragraph only if nothing else says where the first one starts.
  const isOwnParagraph = !ledger.hasFirstHead || (living[0]!.content.length > 0 && living[1]?.state !== 'hidden');
  return isOwnParagraph ? living : living.slice(1);
}

export function reviveParagraphs(survey: Survey): boolean {
  const revived = survey.sections.filter(
    (section) => isRevivable(section) && section.content.some((part) => isArrival(part) && !part.trace.successor),
  );
  for (const section of revived) giveNewline(survey, section, 'restore');
  if (revived.length > 0 || !survey.ledger.hasFirstHead) return revived.length > 0;

  const [first] = livingSections(survey);
  if (first?.head) return false;
  // Every paragraph is removed, or text has lost its head. All replicas pick the same one to stand in.
  const before = first?.content[0]?.index ?? Infinity;
  const standIn = survey.sections.findLast((section) => isRevivable(section) && section.head!.index < before);
  if (standIn) giveNewline(survey, standIn, 'restore', first ? undefined : NO_ATTRIBUTES);
  return standIn !== undefined;
}

/** Someone split a paragraph as another removed it, and no word is left to keep the second half. */
export function removeEmptyHalves(survey: Survey): boolean {
  const halves = survey.sections.filter(({ state, head, content, within }) => {
    if (state !== 'shown' || content.length > 0 || head!.trace.own || !within || within.head!.trace.successor)
      return false;
    return within.removals.some(
      (removal) =>
        removal.last && !hadSeen(removal, head!) && head!.index < (survey.find(load(removal.last))?.index ?? -1),
    );
  });
  for (const section of halves.toReversed()) closeSection(survey, section);
  return halves.length > 0;
}

export function hideAndReveal(survey: Survey): boolean {
  const [first, ...others] = livingSections(survey);
  const hidden = others.filter(({ state, head }) => state === 'hidden' && !head!.trace.successor);
  for (const section of hidden) giveNewline(survey, section, 'reveal');
  if (first?.state === 'shown') hideHead(survey.writer, survey.headOf(first));
  return hidden.length > 0 || first?.state === 'shown';
}

/** Stamps what was set on a paragraph while its writer saw it as the first. */
export function stampWaitingStyles(survey: Survey): boolean {
  const { writer, ledger } = survey;
  let hasWritten = false;
  for (const record of ledger.passing('styled')) {
    const current = ledger.lineage.current(load(record.original));
    const head = sameId(current, FIRST_HEAD) ? undefined : survey.find(current);
    if (head?.text !== '\n') continue;
    stampUnits(writer, head, head, record.name, record.value);
    writer.discard(record);
    hasWritten = true;
  }
  return hasWritten;
}

export function mirrorFirstParagraph(survey: Survey): void {
  const [first] = livingSections(survey);
  if (first?.head && first.state === 'hidden') mirrorAttributes(survey.writer, survey.attributesOf(first));
}
