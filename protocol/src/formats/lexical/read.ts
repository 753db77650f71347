import { AttributedText } from '../../text/index.ts';
import { FormatError, type ReadContext } from '../format.ts';
import { readGlyphEntries } from '../json/glyph-entries.ts';
import { isJsonObject, parseJson } from '../shared/files/parse-json.ts';
import { warnOfMissingImages } from '../shared/warnings.ts';
import { MAX_NODE_DEPTH, readLexicalTree } from './read-tree.ts';

export function readLexical(bytes: Uint8Array, context: ReadContext): AttributedText {
  // Each node is two levels of JSON: itself and its children.
  const file = parseJson('lexical', bytes, context, 2 * MAX_NODE_DEPTH);
  // The files that Lexical's own `exportFile` saves wrap the state.
  const state = isJsonObject(file) ? (file.editorState ?? file) : undefined;
  if (!isJsonObject(state) || !isJsonObject(state.root)) {
    throw new FormatError('lexical', 'malformed', 'it must be an editor state, an object with a "root"', 'top level');
  }
  const stateNames = Array.isArray(state.nodeState) ? state.nodeState : 'glyphs' in state ? [] : undefined;
  const paragraphs = readLexicalTree(state.root, (warning) => context.warn(warning), stateNames);
  const text = new AttributedText(paragraphs, readGlyphEntries('lexical', state.glyphs));
  warnOfMissingImages(text, context);
  return text;
}
