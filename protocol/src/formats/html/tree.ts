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

export function textOf(node: Node): string {
  if (isElement(node)) return node.childNodes.map(textOf).join('');
  return 'value' in node ? node.value : '';
}

export function findElements(root: Element, test: (element: Element) => boolean, found: Element[] = []): Element[] {
  for (const child of root.childNodes) {
    if (!isElement(child)) continue;
    if (test(child)) found.push(child);
    findElements(child, test, found);
  }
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

/** Lists and quotes are counted apart from other elements, so that any document can be read back from its export. */
const NESTING_KINDS: Readonly<Record<string, string>> = {
  ul: 'lists',
  ol: 'lists',
  li: 'list items',
  blockquote: 'quotes',
};

/** Parses as a browser does. Nesting is refused as it happens, because the parser's work grows with its square. */
export function parseTree(format: string, source: string): Tree {
  const { markup, lifted } = liftImages(source);
  // `html` and `body` are always there, and the outermost list has indent 0.
  const depths: Record<string, number> = { elements: -2, lists: -1, 'list items': -1, quotes: 0 };
  const kindOf = ({ tagName }: Element): string =>
    Object.hasOwn(NESTING_KINDS, tagName) ? NESTING_KINDS[tagName]! : 'elements';
  const document = parse(markup, {
    scriptingEnabled: false,
    treeAdapter: {
      ...defaultTreeAdapter,
      onItemPush(element) {
        if (++depths[kindOf(element)]! <= IMPORT_LIMITS.nesting) return;
        const cause = `${kindOf(element)} nest deeper than ${IMPORT_LIMITS.nesting} levels`;
        throw new FormatError(format, 'over-limit', cause, `at a <${element.tagName.slice(0, 20)}>`);
      },
      onItemPop: (element) => depths[kindOf(element)]!--,
    },
  });
  return { root: document.childNodes.find(isElement)!, lifted };
}
