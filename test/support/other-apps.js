// Documents as other Yjs apps keep them.
import * as Y from 'yjs';

export function paragraph(words, attributes) {
  const [element, text] = [new Y.XmlElement('paragraph'), new Y.XmlText()];
  text.insert(0, words, attributes);
  element.insert(0, [text]);
  return element;
}

export const copyOf = (...updates) => updates.reduce((doc, update) => (Y.applyUpdate(doc, update), doc), new Y.Doc());
