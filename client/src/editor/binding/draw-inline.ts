import {
  type Attributes,
  embeddedNodeOf,
  filterAttributes,
  glyphOf,
  hasNodeAttributes,
  type InlineElement,
  isBlockEmbed,
  isPlaceId,
  LINE_SEPARATOR,
  nestSpans,
  NO_ATTRIBUTES,
  NO_FIELDS,
  OBJECT_CHARACTER,
  parseNodeName,
  pictureSize,
  type Span,
  type StoredNode,
  textNodeOf,
} from '@glyphsync/protocol/text';
import { $createLinkNode, type LinkNode } from '@lexical/link';
import {
  $createLineBreakNode,
  $createTabNode,
  $createTextNode,
  $isLineBreakNode,
  $isTabNode,
  $isTextNode,
  type ElementNode,
  type LexicalNode,
  type TextNode,
} from 'lexical';
import type { GlyphReference } from '../commands.ts';
import { $createGlyphNode, $isGlyphNode, type GlyphNode } from '../glyphs/glyph-node.ts';
import { $setChildren } from './children.ts';
import { $updateState, codeLineState, extrasState } from './node-state.ts';
import { $memory } from './nodes/memory.ts';
import { $isAppDecorator, $isInlineElement, $isLink } from './nodes/roles.ts';
import { $show, type Role } from './nodes/show.ts';
import { styleOfAttributes, type TextStyle } from './text-style.ts';

/** Lends an app's node from another paragraph, so that it outlives a split or a move. */
export interface Lender {
  $borrow(id: string): LexicalNode | undefined;
  isFree(node: LexicalNode): boolean;
  use<T extends LexicalNode>(node: T): T;
}

const PLAIN_TEXT: StoredNode = { type: undefined, id: 'text', fields: NO_FIELDS };

const TAB = { shape: 'tab', $fits: $isTabNode, $builtIn: $createTabNode } as const;
const BREAK = { shape: 'linebreak', $fits: $isLineBreakNode, $builtIn: $createLineBreakNode } as const;
const TEXT = { shape: 'text', $fits: $isTextNode, $builtIn: $createTextNode } as const;
const EMBED: Role<LexicalNode> = { shape: 'embed', $fits: $isAppDecorator };
const WRAPPER: Role<ElementNode> = {
  shape: 'element',
  $fits: (node) => $isInlineElement(node) && !$isLink(node),
  base: { children: [] },
};

const glyphKind = ({ hash, width, height }: GlyphReference): string => `${hash} ${width} ${height}`;

function $kindOf(node: LexicalNode): string {
  const stored = $memory().get(node)?.stored;
  if (stored && !isPlaceId(stored.id)) return `#${stored.id}`;
  if ($isGlyphNode(node)) return glyphKind(node.getReference());
  if ($isTabNode(node)) return 'tab';
  if ($isTextNode(node) && node.isSimpleText()) return stored?.type === undefined ? 'text' : `text ${stored.type}`;
  return $isLineBreakNode(node) ? 'break' : $isLink(node) ? 'link' : 'other';
}

function $restyle(node: TextNode | GlyphNode, { format, style, extras }: TextStyle): void {
  if (node.getFormat() !== format) node.setFormat(format);
  if (node.getStyle() !== style) node.setStyle(style);
  $updateState(node, extrasState, extras);
}

/** Without what the nodes with these ids now stand for. Those of a node that cannot be shown stay, as extras. */
function besides(attributes: Attributes, ids: readonly string[]): Attributes {
  if (!hasNodeAttributes(attributes)) return attributes;
  return filterAttributes(attributes, (name) => {
    const id = parseNodeName(name)?.id;
    return id === undefined || (id !== 'link' && !ids.includes(id));
  });
}

/** The app's node for an embed, if it is one and can be shown. `shown` are the ids of the wrappers around it. */
export function $drawEmbed(
  span: Span,
  old: LexicalNode | undefined,
  shown: readonly string[],
): LexicalNode | undefined {
  const stored = embeddedNodeOf(span);
  const node = stored && $show(stored, EMBED, old);
  if (!node) return undefined;
  const styles = filterAttributes(
    besides(span.attributes, [...shown, stored.id]),
    (name) => name !== 'embed' && name !== 'link',
  );
  Object.assign($memory().get(node)!, { styles, isBlock: isBlockEmbed(span) });
  return node;
}

/** Fills one block with text, using its old nodes again so that the browser keeps its images and its spelling marks. */
export class InlineDrawing {
  readonly #block: ElementNode;
  readonly #isCode: boolean;
  readonly #lender: Lender;
  /** By kind, last first. */
  readonly #spare = new Map<string, LexicalNode[]>();
  readonly #children: LexicalNode[] = [];
  readonly #filled: [element: ElementNode, children: LexicalNode[]][] = [];

  constructor(block: ElementNode, isCode: boolean, lender: Lender) {
    this.#block = block;
    this.#isCode = isCode;
    this.#lender = lender;
    this.#$collect(block);
  }

  $addSpans(spans: readonly Span[]): this {
    this.#$add(this.#children, nestSpans(spans), []);
    return this;
  }

  /** Starts the next paragraph of a code block. */
  $addCodeLine(extras: Attributes | undefined): void {
    this.#children.push(this.#$break(PLAIN_TEXT, NO_ATTRIBUTES, extras));
  }

  /** Outermost first, so that an element is never put inside one that it still holds. */
  $finish(): void {
    $setChildren(this.#block, this.#children);
    for (const [element, children] of this.#filled) $setChildren(element, children);
  }

  #$add(nodes: LexicalNode[], items: readonly (Span | InlineElement<Span>)[], shown: readonly string[]): void {
    for (const item of items) {
      if ('children' in item) this.#$addElement(nodes, item, shown);
      else if (item.text === OBJECT_CHARACTER) nodes.push(this.#$object(item, shown));
      else this.#$addText(nodes, item, shown);
    }
  }

  #$addElement(
    nodes: LexicalNode[],
    { node: stored, url, depth, children }: InlineElement<Span>,
    shown: readonly string[],
  ): void {
    const element = url === undefined ? $show(stored, WRAPPER, this.#$takeOwn(stored.id)) : this.#$link(stored, url);
    if (!element) return this.#$add(nodes, children, shown);
    if (url === undefined) $memory().get(this.#lender.use(element))!.depth = depth;
    const inside: LexicalNode[] = [];
    this.#filled.push([element, inside]);
    this.#$add(inside, children, [...shown, stored.id]);
    nodes.push(element);
  }

  #$link(stored: StoredNode, url: string): LinkNode {
    const $builtIn = (): LinkNode => $createLinkNode(url, { rel: 'noreferrer' });
    const link = $show(stored, { shape: 'link', $fits: $isLink, $builtIn }, this.#take('link'));
    return link.getURL() === url ? link : link.setURL(url);
  }

  #$addText(nodes: LexicalNode[], span: Span, shown: readonly string[]): void {
    let stored = hasNodeAttributes(span.attributes) ? textNodeOf(span) : PLAIN_TEXT;
    const own =
      stored.type === undefined ? undefined : this.#$appText(stored, span.text.replaceAll(LINE_SEPARATOR, '\n'));
    const isShown = own || stored.type === undefined;
    const attributes = besides(span.attributes, isShown ? [...shown, 'text', stored.id] : shown);
    const style = styleOfAttributes(attributes);
    if (own) {
      $restyle(own, style);
      return void nodes.push(own);
    }
    if (!isShown) stored = PLAIN_TEXT;
    for (const part of span.text.split(/([\t\u2028])/)) {
      if (part === LINE_SEPARATOR) {
        const extras = filterAttributes(attributes, (name) => name !== 'link' || style.link === undefined);
        nodes.push(this.#$break(stored, extras, this.#isCode ? 'soft' : undefined));
      } else if (part !== '') {
        const node = part === '\t' ? $show(stored, TAB, this.#take('tab')) : $show(stored, TEXT, this.#take('text'));
        if (node.getTextContent() !== part) node.setTextContent(part);
        $restyle(node, style);
        nodes.push(node);
      }
    }
  }

  #$appText(stored: StoredNode, text: string): TextNode | undefined {
    const old = stored.id === 'text' ? this.#take(`text ${stored.type}`) : this.#$takeOwn(stored.id);
    const node = $show<TextNode>(
      stored,
      { shape: 'text', $fits: $isTextNode, base: { text, format: 0, style: '' } },
      old,
    );
    if (node && node.getLatest().__text !== text) node.setTextContent(text);
    return node && this.#lender.use(node);
  }

  /** An embed that cannot be shown is a glyph without an image, which keeps all its attributes. */
  #$object(span: Span, shown: readonly string[]): LexicalNode {
    const id = embeddedNodeOf(span)?.id;
    const embed = id === undefined ? undefined : $drawEmbed(span, this.#$takeOwn(id), shown);
    if (embed) {
      $updateState(embed, extrasState, NO_ATTRIBUTES);
      return this.#lender.use(embed);
    }
    const hash = glyphOf(span);
    const size = hash ? pictureSize(span.attributes) : undefined;
    const reference = { hash: hash ?? '', ...size };
    const stored = textNodeOf(span).type === undefined ? textNodeOf(span) : undefined;
    const isInNode = (name: string): boolean => (name === 'glyph' && !!hash) || (!!size && Object.hasOwn(size, name));
    const attributes = besides(span.attributes, stored ? [...shown, 'text'] : shown);
    const role = { shape: 'glyph', $fits: $isGlyphNode, $builtIn: () => $createGlyphNode(reference) } as const;
    const node = $show(stored ?? PLAIN_TEXT, role, this.#take(glyphKind(reference)));
    $restyle(node, styleOfAttributes(filterAttributes(attributes, (name) => !isInNode(name))));
    return node;
  }

  #$break(stored: StoredNode, extras: Attributes, codeLine: Attributes | 'soft' | undefined): LexicalNode {
    const node = $show(stored, BREAK, this.#take('break'));
    $updateState(node, extrasState, extras);
    $updateState(node, codeLineState, codeLine);
    return node;
  }

  #$collect(parent: ElementNode): void {
    for (let node = parent.getLastChild(); node; node = node.getPreviousSibling()) {
      if ($isInlineElement(node)) this.#$collect(node);
      const kind = $kindOf(node);
      if (!this.#spare.get(kind)?.push(node)) this.#spare.set(kind, [node]);
    }
  }

  #take(kind: string): LexicalNode | undefined {
    return this.#spare.get(kind)?.pop();
  }

  #$takeOwn(id: string): LexicalNode | undefined {
    return this.#spare.get(`#${id}`)?.findLast((node) => this.#lender.isFree(node)) ?? this.#lender.$borrow(id);
  }
}
