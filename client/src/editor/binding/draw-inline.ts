import {
  type Attributes,
  filterAttributes,
  glyphOf,
  LINE_SEPARATOR,
  NO_ATTRIBUTES,
  OBJECT_CHARACTER,
  pictureSize,
  type Span,
} from '@glyphsync/protocol/text';
import { $createLinkNode, $isLinkNode, type LinkNode } from '@lexical/link';
import {
  $createLineBreakNode,
  $createTabNode,
  $createTextNode,
  $isElementNode,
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
import { styleOfAttributes, type TextStyle } from './text-style.ts';

const glyphKind = ({ hash, width, height }: GlyphReference): string => `${hash} ${width} ${height}`;

function $kindOf(node: LexicalNode): string {
  if ($isGlyphNode(node)) return glyphKind(node.getReference());
  if ($isTabNode(node)) return 'tab';
  if ($isTextNode(node) && node.isSimpleText()) return 'text';
  return $isLineBreakNode(node) ? 'break' : $isLinkNode(node) ? 'link' : 'other';
}

function $restyle(node: TextNode | GlyphNode, { format, style, extras }: TextStyle): void {
  if (node.getFormat() !== format) node.setFormat(format);
  if (node.getStyle() !== style) node.setStyle(style);
  $updateState(node, extrasState, extras);
}

/** Fills one block with text, using its old nodes again so that the browser keeps its images and its spelling marks. */
export class InlineDrawing {
  readonly #block: ElementNode;
  readonly #isCode: boolean;
  /** By kind, last first. */
  readonly #spare = new Map<string, LexicalNode[]>();
  readonly #groups: { link: string | undefined; nodes: LexicalNode[] }[] = [];

  constructor(block: ElementNode, isCode: boolean) {
    this.#block = block;
    this.#isCode = isCode;
    this.#$collect(block);
  }

  $addSpans(spans: readonly Span[]): this {
    for (const span of spans) {
      if (span.text === OBJECT_CHARACTER) this.#$addGlyph(span);
      else this.#$addText(span);
    }
    return this;
  }

  /** Starts the next paragraph of a code block. */
  $addCodeLine(extras: Attributes | undefined): void {
    this.#$addBreak(undefined, NO_ATTRIBUTES, extras);
  }

  $finish(): void {
    const children = this.#groups.flatMap(({ link, nodes }) => {
      if (link === undefined) return nodes;
      const node = this.#$take<LinkNode>('link', () => $createLinkNode(link, { rel: 'noreferrer' }));
      if (node.getURL() !== link) node.setURL(link);
      $setChildren(node, nodes);
      return node;
    });
    $setChildren(this.#block, children);
  }

  #$addText({ text, attributes }: Span): void {
    const style = styleOfAttributes(attributes);
    for (const part of text.split(/([\t\u2028])/)) {
      if (part === LINE_SEPARATOR) {
        const extras = filterAttributes(attributes, (name) => name !== 'link' || style.link === undefined);
        this.#$addBreak(style.link, extras, this.#isCode ? 'soft' : undefined);
      } else if (part !== '') {
        const node =
          part === '\t' ? this.#$take('tab', $createTabNode) : this.#$take('text', () => $createTextNode(part));
        if (node.getTextContent() !== part) node.setTextContent(part);
        $restyle(node, style);
        this.#add(node, style.link);
      }
    }
  }

  #$addGlyph(span: Span): void {
    const hash = glyphOf(span);
    const size = hash ? pictureSize(span.attributes) : undefined;
    const reference = { hash: hash ?? '', ...size };
    const isInNode = (name: string): boolean => (name === 'glyph' && !!hash) || (!!size && Object.hasOwn(size, name));
    const style = styleOfAttributes(filterAttributes(span.attributes, (name) => !isInNode(name)));
    const node = this.#$take(glyphKind(reference), () => $createGlyphNode(reference));
    $restyle(node, style);
    this.#add(node, style.link);
  }

  #$addBreak(link: string | undefined, extras: Attributes, codeLine: Attributes | 'soft' | undefined): void {
    const node = this.#$take('break', $createLineBreakNode);
    $updateState(node, extrasState, extras);
    $updateState(node, codeLineState, codeLine);
    this.#add(node, link);
  }

  #add(node: LexicalNode, link: string | undefined): void {
    const last = this.#groups.at(-1);
    if (last && last.link === link) last.nodes.push(node);
    else this.#groups.push({ link, nodes: [node] });
  }

  #$collect(parent: ElementNode): void {
    for (let node = parent.getLastChild(); node; node = node.getPreviousSibling()) {
      if ($isElementNode(node) && node.isInline()) this.#$collect(node);
      const kind = $kindOf(node);
      if (!this.#spare.get(kind)?.push(node)) this.#spare.set(kind, [node]);
    }
  }

  #$take<T extends LexicalNode>(kind: string, $create: () => T): T {
    return (this.#spare.get(kind)?.pop() as T | undefined) ?? $create();
  }
}
