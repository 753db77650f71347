// The usual way to get HTML from Lexical on a server: a headless editor and a DOM shim.
import { createHeadlessEditor } from '@lexical/headless';
import { $generateHtmlFromNodes } from '@lexical/html';
import { LinkNode } from '@lexical/link';
import { ListItemNode, ListNode } from '@lexical/list';
import { HeadingNode, QuoteNode } from '@lexical/rich-text';
import { Window } from 'happy-dom';
import { DecoratorNode } from 'lexical';

/** It writes only an address, which is less work than the image bytes that our export holds. */
class ImageNode extends DecoratorNode {
  static getType = () => 'glyph';
  static clone = (node) => new ImageNode(node.__hash, node.__key);
  static importJSON = ({ hash }) => new ImageNode(hash);

  constructor(hash, key) {
    super(key);
    this.__hash = hash;
  }

  createDOM() {
    const image = document.createElement('img');
    image.setAttribute('src', `/blobs/${this.__hash}`);
    return image;
  }
}

/** Loads a serialised editor state, and gives a function that writes it as HTML. */
export function lexicalHtmlWriter(serialised) {
  const window = new Window();
  Object.assign(globalThis, { window, document: window.document });
  const editor = createHeadlessEditor({
    nodes: [HeadingNode, QuoteNode, ListNode, ListItemNode, LinkNode, ImageNode],
    onError(error) {
      throw error;
    },
  });
  editor.setEditorState(editor.parseEditorState(serialised));
  return () => editor.read(() => $generateHtmlFromNodes(editor));
}
