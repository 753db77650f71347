// Does to the model what a person does in an editor: text takes the style before it, and formats toggle.
import { editText, readText } from '../../src/document/index.ts';
import { GLYPH } from '../../../test/support/notation.js';

/** One entry for each UTF-16 unit, newlines included. */
export function charactersOf(doc) {
  return readText(doc).paragraphs.flatMap(({ spans }, index) => [
    ...(index > 0 ? [{ character: '\n', attributes: {} }] : []),
    ...spans.flatMap(({ text, attributes }) => text.split('').map((character) => ({ character, attributes }))),
  ]);
}

function editFor(doc, { do: action, at, from, to, text }) {
  const characters = charactersOf(doc);
  const { glyph: _, ...style } = characters[at - 1]?.attributes ?? {};
  switch (action) {
    case 'type':
      return { type: 'insert', at, text, attributes: style };
    case 'glyph':
      return { type: 'insert', at, text: '\ufffc', attributes: { ...style, glyph: GLYPH } };
    case 'enter':
      return { type: 'insert', at, text: '\n' };
    case 'delete':
      return { type: 'delete', from, to };
    case 'heading':
      return { type: 'paragraph', at, attributes: { block: 'h1' } };
    default: {
      const isOn = characters.slice(from, to).every(({ attributes }) => attributes[action]);
      return { type: 'format', from, to, attributes: { [action]: !isOn } };
    }
  }
}

export const perform = (doc, step) => editText(doc, [editFor(doc, step)]);
