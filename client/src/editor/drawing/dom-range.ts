import { $getDOMSlot, $getEditor, $isElementNode, getDOMTextNode } from 'lexical';
import type { TextMap } from '../binding/text-map.ts';

function $domPoint(map: TextMap, position: number): [node: Node, offset: number] {
  const point = map.$pointAt(position);
  const [node, editor] = [point.getNode(), $getEditor()];
  const element = editor.getElementByKey(point.key);
  if (!element) throw new Error(`Expected the ${node.getType()} node at ${position} to be drawn.`);
  if ($isElementNode(node)) {
    const slot = $getDOMSlot(node, element, editor);
    return [slot.element, Math.min(point.offset + slot.getFirstChildOffset(), slot.element.childNodes.length)];
  }
  const text = getDOMTextNode(element);
  return text
    ? [text, Math.min(point.offset, text.length)]
    : [element, Math.min(point.offset, element.childNodes.length)];
}

/** The part of the page that shows the document's characters `from..to`. */
export function $domRange(map: TextMap, from: number, to: number): Range {
  const start = $domPoint(map, from);
  const range = start[0].ownerDocument!.createRange();
  range.setStart(...start);
  range.setEnd(...(to === from ? start : $domPoint(map, to)));
  return range;
}
