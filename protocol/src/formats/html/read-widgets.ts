// Elements that show something other than their children: form controls and media.
import type { FormatWarning } from '../format.ts';
import { attributeValue, type Element, findElements, isElement, textOf } from './tree.ts';

const MEDIA_TAGS = new Set('svg video audio iframe frame object embed canvas progress meter'.split(' '));
const DRAWN_INPUTS = new Set(['range', 'color', 'file', 'password']);

const has = (element: Element, name: string): boolean => attributeValue(element, name) !== undefined;

const leftOut = (what: string): FormatWarning => ({
  code: 'unsupported-media',
  message: `${what} was left out: a document holds only text and images.`,
});

function inputText(input: Element, warn: (warning: FormatWarning) => void): string {
  const type = attributeValue(input, 'type')?.toLowerCase() ?? 'text';
  if (type === 'hidden') return '';
  if (type === 'checkbox') return has(input, 'checked') ? '☑' : '☐';
  if (type === 'radio') return has(input, 'checked') ? '◉' : '○';
  const value = DRAWN_INPUTS.has(type) ? undefined : attributeValue(input, type === 'image' ? 'alt' : 'value');
  if (!value) warn(leftOut('A form control without text'));
  return value ?? '';
}

function selectText(select: Element): string {
  const options = findElements(select, ({ tagName }) => tagName === 'option');
  const chosen = options.filter((option) => has(option, 'selected'));
  const shown = chosen.length > 0 || has(select, 'multiple') ? chosen : options.slice(0, 1);
  return shown.map((option) => attributeValue(option, 'label') ?? textOf(option).trim()).join(', ');
}

/** The text that a widget shows, which may be empty. Nothing for an element whose children are to be read. */
export function widgetText(element: Element, warn: (warning: FormatWarning) => void): string | undefined {
  const { tagName, childNodes } = element;
  if (tagName === 'input') return inputText(element, warn);
  if (tagName === 'select') return selectText(element);
  if (!MEDIA_TAGS.has(tagName)) return undefined;
  // Apple's Notes wraps each table in an `object` that embeds nothing.
  const isWrapper = tagName === 'object' && !has(element, 'data') && !has(element, 'classid');
  const isIcon = attributeValue(element, 'aria-hidden') === 'true' && textOf(element).trim() === '';
  const hasContent = childNodes.some((node) => (isElement(node) ? node.tagName !== 'param' : textOf(node).trim()));
  if (!isIcon && !(isWrapper && hasContent)) warn(leftOut(`A <${tagName}> element`));
  return tagName === 'object' ? undefined : '';
}
