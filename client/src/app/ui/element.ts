import { createElement, type IconNode } from 'lucide';

export type Child = Node | string | false | null | undefined;

/** An element's properties, and its attributes by their hyphenated names. */
type Props<Element> = Partial<Omit<Element, 'style' | 'children' | 'innerHTML' | 'outerHTML'>> & {
  [attribute: `${string}-${string}`]: string;
};

const isShown = (child: Child): child is Node | string => Boolean(child);

/** Makes an element. Strings become text nodes, so nothing that a user wrote is ever read as markup. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  props: Props<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(props)) {
    if (value === undefined) continue;
    if (name.includes('-')) element.setAttribute(name, value as string);
    else Object.assign(element, { [name]: value });
  }
  element.append(...children.filter(isShown));
  return element;
}

export function fill(element: Element, ...children: Child[]): void {
  element.replaceChildren(...children.filter(isShown));
}

export const icon = (shape: IconNode): SVGElement => createElement(shape, { class: 'icon', 'aria-hidden': 'true' });
