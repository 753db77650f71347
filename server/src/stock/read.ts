import { glyphRecords } from '@glyphsync/protocol/document';
import { FormatError } from '@glyphsync/protocol/formats';
import { readLexicalTree, stockRootOf } from '@glyphsync/protocol/stock';
import { AttributedText, toGlyphRecord } from '@glyphsync/protocol/text';
import {
  createBindingV2__EXPERIMENTAL,
  createYjsBinding,
  type Provider,
  syncYjsChangesToLexical,
  syncYjsStateToLexicalV2__EXPERIMENTAL,
} from '@lexical/yjs';
import { createEditor, type LexicalEditor } from 'lexical';
import * as Y from 'yjs';
import { standInsFor, type Warn } from './stand-ins.ts';

/** The bindings ask their provider only who else is here. */
const NOBODY = { awareness: { getLocalState: () => null, getStates: () => new Map() } } as Provider;

/** An editor that has no root element is headless. */
function headlessEditor(root: Y.XmlText | Y.XmlElement, warn: Warn): LexicalEditor {
  return createEditor({
    nodes: standInsFor(root, warn),
    onError(error) {
      throw error;
    },
  });
}

/** Opens a copy, as a stock client would, because a binding repairs and annotates the document that it is given. */
function openInLexical(doc: Y.Doc, warn: Warn): LexicalEditor {
  const copy = new Y.Doc();
  const fill = (): void => Y.applyUpdate(copy, Y.encodeStateAsUpdate(doc), NOBODY);
  if (stockRootOf(doc) === 'root-v2') {
    const editor = headlessEditor(doc.get('root-v2', Y.XmlElement), warn);
    const binding = createBindingV2__EXPERIMENTAL(editor, 'export', copy, new Map());
    fill();
    syncYjsStateToLexicalV2__EXPERIMENTAL(binding, NOBODY);
    return editor;
  }
  const editor = headlessEditor(doc.get('root', Y.XmlText), warn);
  const binding = createYjsBinding({ editor, id: 'export', doc: copy, docMap: new Map() });
  binding.root.getSharedType().observeDeep((events, { origin }) => {
    if (origin === NOBODY) syncYjsChangesToLexical(binding, NOBODY, events as Y.YEvent<Y.Text>[], false, () => {});
  });
  fill();
  return editor;
}

function serialisedRoot(doc: Y.Doc, warn: Warn): object {
  try {
    const editor = openInLexical(doc, warn);
    return editor.read(() => editor.getEditorState().toJSON().root);
  } catch (error) {
    if (error instanceof FormatError) throw error;
    throw new FormatError('the Lexical document', 'malformed', `@lexical/yjs refuses it: ${(error as Error).message}`);
  }
}

export function readThroughLexical(doc: Y.Doc, warn: Warn): AttributedText {
  const records = glyphRecords(doc);
  return new AttributedText(readLexicalTree(serialisedRoot(doc, warn), warn), {
    get: (hash) => toGlyphRecord(records.get(hash)),
  });
}
