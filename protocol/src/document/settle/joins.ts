// Backspace joins a paragraph to whatever comes before it. After a merge that may be a table's last cell.
import { forParagraph, toAttributes, type Attributes } from '../../text/index.ts';
import { toJson } from '../embeds.ts';
import { store } from '../ledger/records.ts';
import { fileCopies } from '../write/copies.ts';
import { writePieces } from '../write/insert.ts';
import { isHead, type Part, type Survey } from './survey.ts';

/** The deleted newlines after which text runs on in a cell, though nobody meant it to. */
function joinsInCells(survey: Survey): Part[] {
  return survey.parts.filter((part) => {
    const { section, joins, text, trace, index } = part;
    if (joins.length === 0 || text !== undefined || isHead(part) || trace.successor) return false;
    if (joins.some(({ inCell }) => inCell) || (section.content.at(-1)?.index ?? -1) < index) return false;
    return survey.attributesOf(section).block === 'cell';
  });
}

/** After an edit made here, which shows what its writer meant. */
export function acceptJoins(survey: Survey): boolean {
  const parts = joinsInCells(survey);
  for (const part of parts) survey.writer.file({ type: 'joined', head: store(part), inCell: true });
  return parts.length > 0;
}

export function partJoins(survey: Survey): boolean {
  // The first in a cell is enough to take the later ones out of it.
  const parts = joinsInCells(survey).filter(({ section }, index, all) => all[index - 1]?.section !== section);
  for (const part of parts) {
    const attributes = forParagraph(toAttributes(toJson(part.joins[0]!.attributes ?? {}) as Attributes));
    const [copy] = writePieces(survey.cursorAfter(part), [{ text: '\n', attributes }]);
    fileCopies(survey.writer, 'restore', [{ source: part, copy: copy! }]);
  }
  return parts.length > 0;
}
