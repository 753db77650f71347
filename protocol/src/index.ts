export { appendText, createDoc, type Edit, editText, readText, replaceText } from './document/index.ts';
export {
  type Exported,
  type ExportOptions,
  exportText,
  FormatError,
  type FormatWarning,
  type Imported,
  type ImportOptions,
  importText,
} from './formats/index.ts';
export { createGlyph, ImageError } from './glyph/index.ts';
export { localized, type MessageValues } from './localized/index.ts';
export {
  attributed,
  AttributedText,
  type AttributeKey,
  type AttributeRun,
  type Attributes,
  type AttributesInit,
  type AttributeValue,
  type Builder,
  defineAttribute,
  type Glyph,
  type GlyphRecord,
  type Paragraph,
  type Part,
  type Range,
  type Run,
  type Segment,
  type Span,
  type Target,
} from './text/index.ts';
