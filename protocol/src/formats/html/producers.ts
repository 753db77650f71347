// The habits of the programs that write HTML, where they differ from what a browser would make of the markup.
import type { Declarations } from './cascade.ts';
import { attributeValue, classesOf, type Element, findElements, isElement, type Node, textOf } from './tree.ts';

export type Producer = 'cocoa' | 'google-docs' | 'markdown' | 'other';

export function producerOf(source: string): Producer {
  if (/<meta[^<>]+Cocoa HTML Writer/i.test(source)) return 'cocoa';
  return /\sid=["']?docs-internal-guid/.test(source) ? 'google-docs' : 'other';
}

/**
 * Google Docs writes no line feeds, so in its `pre-wrap` text they are the work of a source formatter. It does write
 * no-break spaces for repeated and outer spaces.
 */
export const googleDocsText = (text: string): string =>
  text.replace(/\n(?:\t+| *)/g, '').replace(/[ \u00a0]{2,}|^\u00a0|\u00a0$/g, (run) => ' '.repeat(run.length));

/** Chrome and Safari copy the page's computed style onto the selection, and always with these properties. */
export const isComputedStyle = (css: Declarations): boolean => css.has('-webkit-text-stroke-width');

const SKIPPED_CLASSES = new Set([
  'Apple-interchange-newline',
  // Word Online's end-of-paragraph mark.
  'EOP',
  // KaTeX draws each formula a second time, beside its MathML.
  'katex-html',
]);

/** Whether an element is only part of how its producer draws the document. */
export function isDecoration(element: Element, css: Declarations): boolean {
  const isCheckboxImage =
    element.tagName === 'img' && attributeValue(element, 'aria-roledescription') !== undefined && isInCheckbox(element);
  return (
    isCheckboxImage ||
    /^ignore$/i.test(css.get('mso-list') ?? '') ||
    classesOf(element).some((name) => SKIPPED_CLASSES.has(name))
  );
}

const isInCheckbox = ({ parentNode }: Element): boolean =>
  parentNode !== null && 'tagName' in parentNode && attributeValue(parentNode, 'role') === 'checkbox';

/** The spaces or tabs that an element of no-break spaces stands for. */
export function spacingOf(element: Element, css: Declarations): string | undefined {
  const tabs = Number.parseInt(css.get('mso-tab-count') ?? '');
  if (tabs > 0) return '\t'.repeat(Math.min(tabs, 100));
  const [only, second] = element.childNodes;
  if (element.tagName !== 'span' || !only || second || !('value' in only) || !only.value.includes('\u00a0'))
    return undefined;
  // Chrome marks the space that it converts with nothing but a bare `span`.
  const isChromes = element.attrs.length === 0 && only.value.length === 1;
  const isConverted = isChromes || css.has('mso-spacerun') || classesOf(element).includes('Apple-converted-space');
  return isConverted ? only.value.replace(/[\n\u00a0]/g, ' ') : undefined;
}

/** Whether an item is a ticked or an open task: by a checkbox, by ARIA (Google Docs, Lexical) or by class (Notion). */
export function taskState(item: Element): boolean | undefined {
  if (attributeValue(item, 'role') === 'checkbox') return attributeValue(item, 'aria-checked') === 'true';
  for (let first = firstContent(item); first && isElement(first); first = firstContent(first)) {
    if (first.tagName === 'ul' || first.tagName === 'ol') break;
    if (attributeValue(first, 'type') === 'checkbox') return attributeValue(first, 'checked') !== undefined;
    const box = classesOf(first).find((name) => name === 'checkbox-on' || name === 'checkbox-off');
    if (box) return box === 'checkbox-on';
  }
  return undefined;
}

const firstContent = ({ childNodes }: Element): Node | undefined =>
  childNodes.find((node) => isElement(node) || textOf(node).trim() !== '');

/** The level from 0 that a list or an item states, for producers that write nested lists side by side. */
export function statedLevel(element: Element): number | undefined {
  const fromOne = attributeValue(element, 'aria-level') ?? attributeValue(element, 'data-aria-level');
  const fromZero =
    attributeValue(element, 'data-stringify-indent') ??
    /\b(?:lst-kix_\w+|ql-indent)-(\d+)/.exec(attributeValue(element, 'class') ?? '')?.[1];
  const level = fromOne === undefined ? Number(fromZero) : Number(fromOne) - 1;
  return Number.isInteger(level) && level >= 0 ? level : undefined;
}

export interface WordItem {
  readonly level: number;
  readonly marker: string;
  readonly isNumbered: boolean;
  readonly number?: number;
}

const isComment = (node: Node, text: string): boolean => 'data' in node && node.data.startsWith(text);

/** Word puts the drawn bullet between two conditional comments. This takes it out of the tree and gives its text. */
function takeMarker(paragraph: Element): string {
  for (const { childNodes } of [paragraph, ...findElements(paragraph, () => true)]) {
    const start = childNodes.findIndex((node) => isComment(node, '[if !supportLists]'));
    const end = childNodes.findIndex((node, index) => index > start && isComment(node, '[endif]'));
    if (start >= 0 && end >= 0)
      return childNodes
        .splice(start, end - start)
        .map(textOf)
        .join('');
  }
  const [marker] = findElements(paragraph, (span) => /mso-list:\s*ignore/i.test(attributeValue(span, 'style') ?? ''));
  return marker ? textOf(marker) : '';
}

function numberOf(marker: string): number | undefined {
  const digits = /(\d+)\D*$/.exec(marker)?.[1];
  // I, V and X may be letters or Roman numerals; without a number an item just follows the one before.
  const letter = /^\(?([a-hj-uwyz])[.)]$/i.exec(marker)?.[1];
  return digits ? Number(digits) : letter ? Number.parseInt(letter, 36) - 9 : undefined;
}

/** Word writes a list as plain paragraphs, each with its level in `mso-list`. */
export function takeWordItem(paragraph: Element, css: Declarations): WordItem | undefined {
  const level = /\blevel([1-9])/.exec(css.get('mso-list') ?? '')?.[1];
  if (!level) return undefined;
  const marker = takeMarker(paragraph).trim().slice(0, 40);
  return { level: Number(level) - 1, marker, isNumbered: /\d|\p{L}[.)]/u.test(marker), number: numberOf(marker) };
}
