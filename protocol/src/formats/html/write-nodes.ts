// An app's own markup for its nodes. It is only for show: the reader passes through it to the data.
import { characterStyle, type StoredNode } from '../../text/index.ts';
import type { NodeHtml } from '../format.ts';
import { nodeOfFields, type ShapeName } from '../lexical/fields.ts';
import { attribute, escapeHtml, MARKS } from './markup.ts';

const VOID = /^(area|br|embed|hr|img|input|source|track|wbr)$/;
/** In these the parser would not undo the escapes, or would run the text. */
const RAW_TEXT = /^(iframe|noembed|noframes|noscript|plaintext|script|style|textarea|title|xmp)$/;
/** Each of these would end the paragraph that it is in. */
const BLOCK =
  /^(address|article|aside|blockquote|details|dialog|div|dl|fieldset|figure|figcaption|footer|form|h\d|header|hr|li|main|menu|nav|ol|p|pre|section|summary|table|ul)$/;
const ADDRESS = /^(action|data|formaction|href|poster|src)$/;

/** `content` in the app's element for a node, or alone if it has none. */
export function inAppElement(
  writers: NodeHtml | undefined,
  node: StoredNode,
  shape: ShapeName,
  isBlock: boolean,
  content: string,
): string {
  const { type, fields } = node;
  if (!writers || type === undefined || !Object.hasOwn(writers, type)) return content;
  const { tag, attributes = {}, text } = writers[type]!(nodeOfFields(type, fields, shape));
  const bad = [tag, ...Object.keys(attributes)].find((name) => !/^[a-z][a-z\d-]*$/.test(name));
  if (bad !== undefined) throw new TypeError(`"${bad}" is not a lower-case name of an HTML element or attribute.`);
  const isEmpty = VOID.test(tag) || RAW_TEXT.test(tag);
  if ((!isBlock && BLOCK.test(tag)) || (isEmpty && shape !== 'embed') || tag === 'plaintext')
    throw new TypeError(`The node "${type}" cannot be written as <${tag}> where it stands.`);
  const written = Object.entries(attributes)
    .map(([name, value]) => [name, String(value)] as const)
    .filter(([name, link]) => !ADDRESS.test(name) || characterStyle({ link }).link)
    .map(([name, value]) => attribute(name, value));
  const inside = isEmpty ? '' : shape === 'embed' && typeof text === 'string' ? escapeHtml(text) : content;
  return `<${tag}${attribute(MARKS.node, type)}${written.join('')}>${inside}${VOID.test(tag) ? '' : `</${tag}>`}`;
}
