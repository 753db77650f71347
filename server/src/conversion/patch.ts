// Turns the edits of a `PATCH` into edits of the sequence. All are matched against the text as it is before any.
import type { Edit } from '@glyphsync/protocol/document';
import { type AttributedText, LINE_SEPARATOR, type Paragraph } from '@glyphsync/protocol/text';
import { diffArrays } from 'diff';
import { StylesAt } from './styles-at.ts';
import { editError, type TextEdit } from './text-edit.ts';

/** Past this many changed words, a match is replaced whole. */
const MAX_WORD_EDITS = 200;

interface Place {
  readonly index: number;
  readonly from: number;
  readonly to: number;
}

const withNewlines = (text: string): string => text.replace(/\r\n?/g, '\n');
/** A plain export shows a line break within a paragraph as a newline too. */
const asExported = (text: string): string => text.replaceAll(LINE_SEPARATOR, '\n');
const wordsOf = (text: string): string[] => text.match(/[\p{L}\p{M}\p{N}]+|[^]/gu) ?? [];

export const newTextOf = ({ replace, before, after }: TextEdit): string => withNewlines(replace ?? before ?? after!);

function placesOf(string: string, edit: TextEdit, index: number): Place[] {
  const find = asExported(withNewlines(edit.find));
  const places: Place[] = [];
  for (let at = string.indexOf(find); at >= 0; at = string.indexOf(find, at + (edit.all ? find.length : 1))) {
    const end = at + find.length;
    places.push({ index, from: edit.after === undefined ? at : end, to: edit.before === undefined ? end : at });
  }
  if (places.length === 0) throw editError('no-match', index, edit, 'matches nothing.');
  if (places.length === 1 || edit.all) return places;
  throw editError(
    'several-matches',
    index,
    edit,
    `matches ${places.length} places. Find more of the text, or set "all".`,
  );
}

/** Words that stay are not touched, so they keep their styles, and others' carets and typing. */
function* plainEdits(
  styles: StylesAt,
  old: string,
  text: string,
  { from, to }: Place,
  follows: boolean,
): Generator<Edit> {
  const parts = diffArrays(wordsOf(old), wordsOf(asExported(text)), { maxEditLength: MAX_WORD_EDITS }) ?? [
    { value: [old], removed: true, added: false },
    { value: [text], removed: false, added: true },
  ];
  let [at, read] = [from, 0];
  let replaced: number | undefined;
  for (const { value, added, removed } of parts) {
    const { length } = value.join('');
    if (added) {
      const isFirst = at === from && (to > from || !follows);
      const attributes = replaced !== undefined || isFirst ? styles.character(replaced ?? at) : styles.typed(at);
      yield {
        type: 'insert',
        at: replaced ?? at,
        text: text.slice(read, read + length),
        attributes,
        paragraph: styles.paragraph(at).attributes,
      };
    }
    if (removed && length > 0) yield { type: 'delete', from: at, to: at + length };
    replaced = removed ? at : undefined;
    if (!added) at += length;
    if (!removed) read += length;
  }
}

function* spanEdits(at: number, { spans }: Paragraph): Generator<Edit> {
  for (const { text, attributes } of spans) yield { type: 'insert', at, text, attributes };
}

/** One plain paragraph goes into the line. Anything more stands as paragraphs of its own. */
function* formattedEdits(
  styles: StylesAt,
  source: string,
  { paragraphs }: AttributedText,
  { from, to }: Place,
): Generator<Edit> {
  if (to > from) yield { type: 'delete', from, to };
  const first = paragraphs[0]!;
  if (paragraphs.length === 1 && Object.keys(first.attributes).length === 0) {
    // Markdown and HTML drop the spaces at the ends, which within a line are meant.
    const read = first.spans.map(({ text }) => text).join('');
    const [before, after] = [/^ */, /(?<=\S) *$/].map((spaces) =>
      spaces.exec(read)?.[0] ? '' : (spaces.exec(source)?.[0] ?? ''),
    );
    yield { type: 'insert', at: from, text: before! };
    yield* spanEdits(from, first);
    yield { type: 'insert', at: from, text: after! };
    return;
  }
  const [head, tail] = [styles.paragraph(from), styles.paragraph(to)];
  const { cell } = head.attributes;
  for (const paragraph of paragraphs) {
    const attributes = cell ? { ...paragraph.attributes, cell } : paragraph.attributes;
    if (paragraph === first && from === head.start) {
      const cleared = Object.fromEntries(Object.keys(head.attributes).map((name) => [name, false]));
      yield { type: 'paragraph', at: from, attributes: { ...cleared, ...attributes } };
    } else yield { type: 'insert', at: from, text: '\n', paragraph: attributes };
    yield* spanEdits(from, paragraph);
  }
  if (to < tail.end) yield { type: 'insert', at: from, text: '\n', paragraph: tail.attributes };
}

/** `formatted` holds, by position, the new text of each edit that has a format. Throws if any cannot be made. */
export function planPatch(
  text: AttributedText,
  edits: readonly TextEdit[],
  formatted: readonly (AttributedText | undefined)[],
): Edit[] {
  const string = asExported(text.string);
  const places = edits
    .flatMap((edit, index) => placesOf(string, edit, index))
    .sort((a, b) => a.from - b.from || a.to - b.to);
  const styles = new StylesAt(text);
  return places.flatMap((place, position) => {
    const { index, from, to } = place;
    const [edit, previous] = [edits[index]!, places[position - 1]];
    if (previous && previous.to > from)
      throw editError('edits-overlap', index, edit, `overlaps edits[${previous.index}].`);
    const fragment = formatted[index];
    if (fragment) return [...formattedEdits(styles, newTextOf(edit), fragment, place)];
    return [...plainEdits(styles, string.slice(from, to), newTextOf(edit), place, edit.after !== undefined)];
  });
}
