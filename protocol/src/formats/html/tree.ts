import { defaultTreeAdapter, type DefaultTreeAdapterTypes, parse } from 'parse5';
import type { Attributes } from '../../text/index.ts';
import { FormatError, IMPORT_LIMITS } from '../format.ts';
import { isJsonObject, isShallowJson } from '../shared/files/parse-json.ts';

export type Element = DefaultTreeAdapterTypes.Element;
export type Node = DefaultTreeAdapterTypes.ChildNode;

export interface Tree {
  readonly root: Element;
  /** The `data:` addresses of images, by the short names that stand for them in the tree. */
  readonly lifted: ReadonlyMap<string, string>;
}

export const isElement = (node: Node): node is Element => 'tagName' in node;

export const attributeValue = (element: Element, name: string): string | undefined =>
  element.attrs.find((attribute) => attribute.name === name)?.value;

/** The object that an attribute holds as JSON. Other programs may use the same name for something else. */
export function jsonAttribute(element: Element, name: string): Attributes | undefined {
  const json = attributeValue(element, name);
  try {
    const value: unknown = json && isShallowJson(json) && JSON.parse(json);
    return isJsonObject(value) ? (value as Attributes) : undefined;
  } catch {
    return undefined;
  }
}

export const classesOf = (element: Element): string[] => attributeValue(element, 'class')?.match(/\S+/g) ?? [];

export function parentOf({ parentNode }: Element): Element | undefined {
  return parentNode && 'tagName' in parentNode ? parentNode : undefined;
}

/** In document order, and without recursion: mail nests thousands of elements. */
function visitInside({ childNodes }: Element, visit: (node: Node) => void): void {
  const waiting = childNodes.toReversed();
  for (let node; (node = waiting.pop());) {
    visit(node);
    if (isElement(node)) for (let at = node.childNodes.length; at-- > 0;) waiting.push(node.childNodes[at]!);
  }
}

export function textOf(node: Node): string {
  if (!isElement(node)) return 'value' in node ? node.value : '';
  let text = '';
  visitInside(node, (inner) => (text += 'value' in inner ? inner.value : ''));
  return text;
}

export function findElements(root: Element, test: (element: Element) => boolean): Element[] {
  const found: Element[] = [];
  visitInside(root, (node) => isElement(node) && test(node) && found.push(node));
  return found;
}

const IMAGE_DATA = /(<(?:img|source)\b[^<>]*?\ssrc(?:set)?=["'])(data:[\w/+.-]*;base64,[\w+/=\s]*)(?=["'])/gi;

/** parse5 builds an attribute a character at a time, at some thirty bytes each, so images are kept away from it. */
function liftImages(source: string): { markup: string; lifted: Map<string, string> } {
  const names = new Map<string, string>();
  const markup = source.replace(IMAGE_DATA, (_, start: string, address: string) => {
    if (!names.has(address)) names.set(address, `data:lifted-${names.size}`);
    return start + names.get(address)!;
  });
  return { markup, lifted: new Map([...names].map(([address, name]) => [name, address])) };
}

/** Room for the deepest list in the deepest quote, so that any document can be read back from its export. */
const LEAST_NESTING = 4 * IMPORT_LIMITS.nesting;

/** The parser may look at every open element for every tag. This is how often it may do so. */
const PARSER_STEPS = 200_000_000;

/** Unclosed formatting is opened again in each paragraph, so a few tags can make a great many elements. */
const SPARE_ELEMENTS = 500_000;

function countTags(markup: string): number {
  let count = 0;
  for (let at = markup.indexOf('<'); at >= 0; at = markup.indexOf('<', at + 1)) count++;
  return count;
}

/** Parses as a browser does. What passes a limit is refused as it happens, before it has cost time or memory. */
export function parseTree(format: string, source: string): Tree {
  const { markup, lifted } = liftImages(source);
  const tags = countTags(markup);
  const deepest = Math.max(LEAST_NESTING, Math.min(Math.floor(PARSER_STEPS / tags), IMPORT_LIMITS.markupNesting));
  // `html` and `body` are always there.
  let [depth, elements] = [-2, 0];
  const document = parse(markup, {
    scriptingEnabled: false,
    treeAdapter: {
      ...defaultTreeAdapter,
      onItemPush({ tagName }) {
        if (++depth <= deepest && ++elements <= 2 * tags + SPARE_ELEMENTS) return;
        const cause =
          depth > deepest ? `elements nest deeper than ${deepest} levels` : 'too many tags are never closed';
        throw new FormatError(format, 'over-limit', cause, `at a <${tagName.slice(0, 20)}>`);
      },
      onItemPop: () => depth--,
    },
  });
  return { root: document.childNodes.find(isElement)!, lifted };
}
