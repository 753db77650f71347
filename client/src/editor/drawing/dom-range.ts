import { $getElementAndOffsetForPoint, $getEditor, getDOMTextNode } from 'lexical';
import type { TextMap } from '../binding/text-map.ts';

function $domPoint(map: TextMap, position: number): [node: Node, offset: number] {
  const point = map.$pointAt(position);
  const [element, offset] = $getElementAndOffsetForPoint($getEditor(), point.getNode(), point.offset);
  const text = point.type === 'text' ? getDOMTextNode(element) : null;
  return text ? [text, Math.min(offset, text.length)] : [element, Math.min(offset, element.childNodes.length)];
}

/** The part of the page that shows the document's characters `from..to`. */
export function $domRange(map: TextMap, from: number, to: number): Range {
  const start = $domPoint(map, from);
  const range = start[0].ownerDocument!.createRange();
  range.setStart(...start);
  range.setEnd(...(to === from ? start : $domPoint(map, to)));
  return range;
}
