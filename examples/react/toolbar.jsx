import { useLexicalComposerContext } from '@lexical/react/LexicalComposerContext';
import { useLexicalEditable } from '@lexical/react/useLexicalEditable';
import { $create, $createParagraphNode, $createTextNode, $getSelection, $isRangeSelection, $setState } from 'lexical';
import { CalloutNode, EmbedNode, MentionNode, userState } from './nodes.jsx';

function $insertMention(selection) {
  const mention = $create(MentionNode).setTextContent('@Grace').setMode('token');
  selection.insertNodes([$setState(mention, userState, 'grace'), $createTextNode(' ')]);
}

/** With a line after it, so that there is somewhere to go on typing. */
function $insertBlock(selection, block) {
  selection.anchor.getNode().getTopLevelElementOrThrow().insertAfter(block).insertAfter($createParagraphNode());
  return block;
}

const INSERTIONS = {
  Mention: $insertMention,
  Embed: (selection) => $insertBlock(selection, $create(EmbedNode)).selectNext(),
  Callout: (selection) => $insertBlock(selection, $create(CalloutNode).append($createParagraphNode())).selectStart(),
};

export function Toolbar() {
  const [editor] = useLexicalComposerContext();
  const isEditable = useLexicalEditable();
  const insert = ($insert) =>
    editor.update(() => {
      const selection = $getSelection();
      if ($isRangeSelection(selection)) $insert(selection);
    });
  return Object.entries(INSERTIONS).map(([label, $insert]) => (
    <button
      key={label}
      disabled={!isEditable}
      onMouseDown={(event) => event.preventDefault()}
      onClick={() => insert($insert)}
    >
      {label}
    </button>
  ));
}
