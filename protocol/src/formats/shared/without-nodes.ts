// An app's nodes for a format that cannot hold them: their text stays.
import {
  appendSpan,
  AttributedText,
  type AttributeValue,
  embeddedNodeOf,
  holdsNodes,
  type Span,
  type StoredNode,
  withoutNodeAttributes,
  withoutObjectAttributes,
} from '../../text/index.ts';
import type { FormatWarning } from '../format.ts';

/** Where nodes without children of their own, such as images, equations and polls, commonly keep their words. */
const TEXT_FIELDS = ['text', 'altText', 'alt', 'equation', 'question', 'label', 'title', 'name', 'url'];

/** The words of the serialised nodes in a field, as those of a nested editor. */
function wordsIn(value: AttributeValue | undefined, depth = 0): string {
  if (typeof value !== 'object' || value === null || depth > 100) return '';
  const { type, text, children } = value as Record<string, AttributeValue>;
  if (typeof type === 'string' && typeof text === 'string') return text;
  const words = Object.values(value)
    .map((part) => wordsIn(part, depth + 1))
    .join('');
  return children ? ` ${words} ` : words;
}

/** One line that stands for a decorator. Never empty, so that its paragraph is still there when the file comes back. */
export function nodeLabel({ type, fields }: StoredNode): string {
  const own = TEXT_FIELDS.map((name) => fields[`.${name}`]?.value).find((value) => typeof value === 'string' && value);
  const words = [own as string | undefined, ...Object.values(fields).map(({ value }) => wordsIn(value))];
  const line = (text: string): string => text.replace(/[\s\ufffc]+/g, ' ').trim();
  return line(words.join(' ')) || line(`[${type}]`);
}

const nodesAsText: FormatWarning = {
  code: 'unknown-node',
  message: "This format cannot hold an app's own nodes, so only their text was kept.",
};

export function withoutNodes(text: AttributedText, warn?: (warning: FormatWarning) => void): AttributedText {
  if (!text.paragraphs.some(holdsNodes)) return text;
  warn?.(nodesAsText);
  const paragraphs = text.paragraphs.map((paragraph) => {
    const spans: Span[] = [];
    for (const span of paragraph.spans) {
      const [node, attributes] = [embeddedNodeOf(span), withoutNodeAttributes(span.attributes)];
      if (node) appendSpan(spans, nodeLabel(node), withoutObjectAttributes(attributes));
      else appendSpan(spans, span.text, attributes);
    }
    return { attributes: withoutNodeAttributes(paragraph.attributes), spans };
  });
  return new AttributedText(paragraphs, text.glyphs);
}
