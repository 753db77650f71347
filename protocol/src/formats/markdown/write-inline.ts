import {
  appendSpan,
  type Attributes,
  characterStyle,
  customAttributes,
  filterAttributes,
  glyphOf,
  LINE_SEPARATOR,
  OBJECT_CHARACTER,
  type Span,
  withoutObjectAttributes,
} from '../../text/index.ts';
import type { WriteContext } from '../format.ts';
import { lostAttribute, unknownObject, warnOfUnsafeValues } from '../shared/warnings.ts';
import { attributeList } from './custom-attributes.ts';
import { backticksFor, escapeDestination, escapeText } from './escape.ts';
import { SOURCE_ATTRIBUTE, splitSource } from './extensions.ts';
import type { ImageDefinitions } from './images.ts';
import { joinPieces, type Piece } from './pieces.ts';

/** A pair of markers around a stretch of spans. Two marks are the same if their `close` is. */
interface Mark {
  readonly open: string;
  readonly close: string;
  readonly isDelimiter?: boolean;
}

/** A heading or a cell must stay on one line of the file, and in a cell a bar is special even inside code. */
export type Container = 'paragraph' | 'heading' | 'cell';

const KEPT = new Set(['bold', 'italic', 'underline', 'strikethrough', 'code', 'link', 'script']);

const delimiter = (text: string): Mark => ({ open: text, close: text, isDelimiter: true });
const tag = (name: string): Mark => ({ open: `<${name}>`, close: `</${name}>` });

/** In the order of nesting, where two cover the same spans. */
function marksOf(span: Span, italic: string): Mark[] {
  const style = characterStyle(span.attributes);
  const own = customAttributes(glyphOf(span) ? withoutObjectAttributes(span.attributes) : span.attributes);
  const custom = attributeList(filterAttributes(own, (name) => name !== SOURCE_ATTRIBUTE));
  return [
    custom !== '' && { open: '^[', close: `](${custom})` },
    style.link !== undefined && { open: '[', close: `](${escapeDestination(style.link)})` },
    style.underline && tag('u'),
    style.script && tag(style.script === 'super' ? 'sup' : 'sub'),
    style.strikethrough && delimiter('~~'),
    style.bold && delimiter('**'),
    style.italic && delimiter(italic),
  ].filter((mark) => typeof mark === 'object');
}

/**
 * `*` is the usual mark and works inside a word, but next to `**` the two run together. Each stretch of italic
 * therefore takes `_` if it touches bold.
 */
function italicDelimiters(spans: readonly Span[]): string[] {
  const delimiters = spans.map(() => '*');
  for (let start = 0, end = 0; start < spans.length; start = ++end) {
    while (spans[end]?.attributes.italic) end++;
    const touchesBold = spans.slice(Math.max(start - 1, 0), end + 1).some(({ attributes }) => attributes.bold);
    if (touchesBold) delimiters.fill('_', start, end);
  }
  return delimiters;
}

/** Each span's marks, those that last longest first, so that as few as possible are closed and opened again. */
function marksByExtent(spans: readonly Span[]): Mark[][] {
  const italics = italicDelimiters(spans);
  const marks = spans.map((span, index) => marksOf(span, italics[index]!));
  let extents = new Map<string, number>();
  for (const own of marks.toReversed()) {
    const lengths = new Map(own.map(({ close }) => [close, (extents.get(close) ?? 0) + 1]));
    own.sort((a, b) => lengths.get(b.close)! - lengths.get(a.close)!);
    extents = lengths;
  }
  return marks;
}

function codeSpan(text: string, container: Container): string {
  const needsHtml = text.includes('\r') || (container === 'cell' && text.includes('\\|'));
  if (needsHtml) return `<code>${escapeText(text)}</code>`;
  const fence = backticksFor(text, 1);
  const padding = /^`|`$/.test(text) || (/^ .* $/s.test(text) && /[^ ]/.test(text)) ? ' ' : '';
  return fence + padding + (container === 'cell' ? text.replaceAll('|', '\\|') : text) + padding + fence;
}

export class InlineWriter {
  readonly #images: ImageDefinitions;
  readonly #warn: WriteContext['warn'];

  constructor(images: ImageDefinitions, warn: WriteContext['warn']) {
    this.#images = images;
    this.#warn = warn;
  }

  write(original: readonly Span[], container: Container): string {
    const spans = this.#keptSpans(original);
    const pieces: Piece[] = [];
    const open: Mark[] = [];
    const closeDownTo = (depth: number): void => {
      for (const mark of open.splice(depth).reverse())
        pieces.push({ kind: mark.isDelimiter ? 'closer' : 'markup', text: mark.close });
    };
    marksByExtent(spans).forEach((marks, index) => {
      const ended = open.findIndex(({ close }) => !marks.some((mark) => mark.close === close));
      if (ended >= 0) closeDownTo(ended);
      for (const mark of marks.filter((mark) => !open.some(({ close }) => close === mark.close))) {
        open.push(mark);
        pieces.push({ kind: mark.isDelimiter ? 'opener' : 'markup', text: mark.open });
      }
      this.#addContent(pieces, spans[index]!, container);
    });
    closeDownTo(0);
    // As in HTML, the last break of a block draws no line.
    const filler = spans.at(-1)?.text.endsWith(LINE_SEPARATOR) ? '<br>' : '';
    return joinPieces(pieces) + filler;
  }

  /** A code block holds characters and nothing else. */
  writePlain(spans: readonly Span[]): string {
    const texts = this.#keptSpans(spans).map((span) => {
      const hash = glyphOf(span);
      if (hash || Object.keys(span.attributes).some((name) => name !== 'code')) {
        this.#warn({
          code: 'plain-code',
          message: 'A Markdown code block holds only text: its styles and images were left out.',
        });
      }
      return hash ? this.#images.label(hash) : span.text;
    });
    return texts.join('');
  }

  #addContent(pieces: Piece[], span: Span, container: Container): void {
    const hash = glyphOf(span);
    const { code, link } = span.attributes;
    if (hash) {
      const image = this.#images.use(hash, span.attributes)!;
      pieces.push({ kind: 'markup', text: code ? `<code>${image}</code>` : image });
      return;
    }
    span.text.split(LINE_SEPARATOR).forEach((text, index, lines) => {
      // A backslash breaks the line only where more text follows it.
      const isPlainBreak = container === 'paragraph' && text !== '' && lines[index - 1] !== '';
      if (index > 0 && code) pieces.push({ kind: 'markup', text: '<code><br></code>' });
      else if (index > 0)
        pieces.push(isPlainBreak ? { kind: 'break', text: '\\\n' } : { kind: 'markup', text: '<br>' });
      if (text === '') return;
      if (code) return void pieces.push({ kind: 'markup', text: codeSpan(text, container) });
      const inLink = link !== undefined;
      const parts = span.attributes[SOURCE_ATTRIBUTE] ? splitSource(text, pieces.length === 0) : [text];
      parts.forEach((part, at) => {
        if (at % 2 === 0) return part && pieces.push({ kind: 'text', text: part, inLink });
        const source = container === 'cell' ? part.replaceAll('|', '\\|') : part;
        return pieces.push({ kind: part.startsWith('$') ? 'formula' : 'markup', text: source });
      });
    });
  }

  /** The spans with only what Markdown can say, joined again where that leaves them alike. */
  #keptSpans(spans: readonly Span[]): Span[] {
    const kept: Span[] = [];
    for (const span of spans) {
      const hash = glyphOf(span);
      const attributes = this.#keptAttributes(span.attributes);
      if (hash && !this.#images.use(hash, attributes))
        appendSpan(kept, this.#images.label(hash), withoutObjectAttributes(attributes));
      else if (hash || span.text !== OBJECT_CHARACTER) appendSpan(kept, span.text, attributes);
      else this.#warn(unknownObject);
    }
    return kept;
  }

  #keptAttributes(attributes: Attributes): Attributes {
    const style = characterStyle(attributes);
    warnOfUnsafeValues(attributes, style, this.#warn);
    const kept = filterAttributes(style, (name) => {
      if (!KEPT.has(name)) this.#warn(lostAttribute('Markdown', name));
      return KEPT.has(name);
    });
    return { ...kept, ...customAttributes(attributes) };
  }
}
