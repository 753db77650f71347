import { attributesOfCss, characterCss, OBJECT_CHARACTER, pictureSize } from '@glyphsync/protocol/text';
import {
  $applyNodeReplacement,
  $getDocument,
  DecoratorNode,
  type DOMExportOutput,
  type InlineFormattableNode,
  type LexicalEditor,
  type LexicalNode,
  type LexicalUpdateJSON,
  type NodeKey,
  type SerializedLexicalNode,
  TEXT_TYPE_TO_FORMAT,
  type TextFormatType,
  toggleTextFormatType,
} from 'lexical';
import { createGlyphElement } from '../../view/glyph-element.ts';
import type { GlyphReference } from '../commands.ts';
import { exportPicture } from './export-picture.ts';

export type SerializedGlyphNode = SerializedLexicalNode & GlyphReference & { format: number; style: string };

/** One character that shows an image. Its fields are plain JSON, so that @lexical/yjs can sync it too. */
export class GlyphNode extends DecoratorNode<null> implements InlineFormattableNode {
  /** Empty for an embed that this version does not know. */
  __hash: string;
  __width: number | undefined;
  __height: number | undefined;
  __format = 0;
  __style = '';

  static override getType(): string {
    return 'glyph';
  }

  static override clone(node: GlyphNode): GlyphNode {
    return new GlyphNode(node.__hash, node.__width, node.__height, node.__key);
  }

  static override importJSON(serialized: SerializedLexicalNode): GlyphNode {
    const json = serialized as SerializedGlyphNode;
    return $createGlyphNode(json).updateFromJSON(json);
  }

  constructor(hash = '', width?: number, height?: number, key?: NodeKey) {
    super(key);
    this.__hash = hash;
    this.__width = width;
    this.__height = height;
  }

  override afterCloneFrom(previous: this): void {
    super.afterCloneFrom(previous);
    this.__format = previous.__format;
    this.__style = previous.__style;
  }

  override updateFromJSON(json: LexicalUpdateJSON<SerializedGlyphNode>): this {
    return super
      .updateFromJSON(json)
      .setFormat(json.format ?? 0)
      .setStyle(json.style ?? '');
  }

  override exportJSON(): SerializedGlyphNode {
    return { ...super.exportJSON(), ...this.getReference(), format: this.getFormat(), style: this.getStyle() };
  }

  override createDOM(): HTMLElement {
    const size = pictureSize({ width: this.__width ?? null, height: this.__height ?? null });
    const element = createGlyphElement($getDocument(), size);
    for (const [property, value] of Object.entries(characterCss(attributesOfCss(this.__style)))) {
      element.style.setProperty(property, value);
    }
    if (this.hasFormat('superscript')) element.dataset.script = 'super';
    if (this.hasFormat('subscript')) element.dataset.script = 'sub';
    return element;
  }

  override updateDOM(previous: this): boolean {
    const fields = ['__hash', '__width', '__height', '__format', '__style'] as const;
    return fields.some((field) => previous[field] !== this[field]);
  }

  override exportDOM(editor: LexicalEditor): DOMExportOutput {
    return { element: exportPicture(editor, $getDocument(), this.getReference()) };
  }

  override getTextContent(): string {
    return OBJECT_CHARACTER;
  }

  override isInline(): true {
    return true;
  }

  /** The caret passes a glyph as it passes a letter, without selecting it on the way. */
  override isKeyboardSelectable(): false {
    return false;
  }

  get __isInlineFormattable(): true {
    return true;
  }

  getReference(): GlyphReference {
    const { __hash: hash, __width: width, __height: height } = this.getLatest();
    return { hash, ...pictureSize({ width: width ?? null, height: height ?? null }) };
  }

  getFormat(): number {
    return this.getLatest().__format;
  }

  getFormatFlags(type: TextFormatType, alignWithFormat: number | null): number {
    return toggleTextFormatType(this.getFormat(), type, alignWithFormat);
  }

  hasFormat(type: TextFormatType): boolean {
    return (this.getFormat() & TEXT_TYPE_TO_FORMAT[type]!) !== 0;
  }

  setFormat(format: number): this {
    const self = this.getWritable();
    self.__format = format;
    return self;
  }

  toggleFormat(type: TextFormatType): this {
    return this.setFormat(this.getFormatFlags(type, null));
  }

  getStyle(): string {
    return this.getLatest().__style;
  }

  setStyle(style: string): this {
    const self = this.getWritable();
    self.__style = style;
    return self;
  }
}

export const $createGlyphNode = ({ hash, width, height }: GlyphReference): GlyphNode =>
  $applyNodeReplacement(new GlyphNode(hash, width, height));

export const $isGlyphNode = (node: LexicalNode | null | undefined): node is GlyphNode => node instanceof GlyphNode;
