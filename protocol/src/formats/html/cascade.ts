// As much of CSS as documents use: rules that select by tag, class and id, through descendants and children.
import type { CssNode, List, ParseOptions, Selector } from 'css-tree';
import parseCss from 'css-tree/parser';
import { attributeValue, classesOf, type Element, findElements, parentOf, textOf } from './tree.ts';

/** Values by lower-case property name. */
export type Declarations = ReadonlyMap<string, string>;

type Declaration = readonly [property: string, value: string];

interface Step {
  /** Each is a tag's name, a class after `.` or an id after `#`. */
  readonly keys: string[];
  /** Whether the step before it must match the parent, and not just any ancestor. */
  readonly isChild: boolean;
}

interface Rule {
  readonly steps: readonly Step[];
  readonly rank: readonly [specificity: number, order: number];
  readonly declarations: readonly Declaration[];
}

const NONE: Declarations = new Map();

/** Not a property of CSS: the `content` of an element's `::before` or `::after`. */
export const GENERATED_CONTENT = '::content';

const FONT = /^(.*?)((?:[\d.]+(?:[a-z]+|%))|(?:x+-)?(?:small|large)|medium)(?:\s*\/\s*\S+)?\s+(\S.*)$/i;

function longhands(property: string, value: string): Declaration[] {
  if (property === 'background') return [['background-color', value]];
  if (property === 'list-style') return [['list-style-type', value.replace(/\b(in|out)side\b/, '').trim()]];
  if (property === 'text-decoration-line') return [['text-decoration', value]];
  if (property === 'margin') {
    const [top = '0', right = top, bottom = top, left = right] = value.split(' ');
    return [
      ['margin-bottom', bottom],
      ['margin-left', left],
    ];
  }
  const [, before = '', size, family] = (property === 'font' && FONT.exec(value.slice(0, 300))) || [];
  if (!size) return [[property, value]];
  return [
    ['font-style', /italic|oblique/i.exec(before)?.[0] ?? 'normal'],
    ['font-weight', /bold|\d00/i.exec(before)?.[0] ?? 'normal'],
    ['font-size', size],
    ['font-family', family!],
  ];
}

function parsedChildren(css: string, options: ParseOptions): CssNode[] {
  const root = parseCss(css, { ...options, parseValue: false, parseAtrulePrelude: false });
  return 'children' in root && root.children ? root.children.toArray() : [];
}

function declarationsOf(nodes: readonly CssNode[]): Declaration[] {
  return nodes.flatMap((node) =>
    node.type === 'Declaration' && node.value.type === 'Raw'
      ? longhands(node.property.toLowerCase(), node.value.value.replace(/\s+/g, ' ').trim())
      : [],
  );
}

const isGenerated = (node: CssNode | undefined): boolean =>
  (node?.type === 'PseudoElementSelector' || node?.type === 'PseudoClassSelector') &&
  /^(before|after)$/.test(node.name);

/** Nothing for a selector that depends on more than names, such as `:hover`. */
function stepsOf(nodes: readonly CssNode[]): Step[] | undefined {
  const steps: Step[] = [{ keys: [], isChild: false }];
  for (const node of nodes) {
    const { keys } = steps.at(-1)!;
    if (node.type === 'TypeSelector') keys.push(node.name.toLowerCase());
    else if (node.type === 'ClassSelector') keys.push(`.${node.name}`);
    else if (node.type === 'IdSelector') keys.push(`#${node.name}`);
    else if (node.type === 'Combinator' && ' >'.includes(node.name))
      steps.push({ keys: [], isChild: node.name === '>' });
    else return undefined;
  }
  return steps;
}

const weightOf = (key: string): number => (key[0] === '#' ? 10_000 : key[0] === '.' ? 100 : 1);

export class Cascade {
  /** By the last name in the selector, so that an element tries only the rules that may be about it. */
  readonly #rules = new Map<string, Rule[]>();
  readonly #inline = new Map<string, Declarations>();
  readonly #keys = new WeakMap<Element, readonly string[]>();
  #order = 0;

  constructor(root: Element) {
    for (const sheet of findElements(root, ({ tagName }) => tagName === 'style')) {
      if (attributeValue(sheet, 'media') === 'print') continue;
      for (const rule of parsedChildren(textOf(sheet), {})) {
        if (rule.type !== 'Rule' || rule.prelude.type !== 'SelectorList') continue;
        this.#add(rule.prelude.children as List<Selector>, declarationsOf(rule.block.children.toArray()));
      }
    }
  }

  /** What the style sheets and the element's own `style` declare for it. Nothing here is inherited. */
  declared(element: Element): Declarations {
    const inline = this.#inlineStyle(attributeValue(element, 'style'));
    if (this.#rules.size === 0) return inline;
    const rules = this.#keysOf(element)
      .flatMap((key) => this.#rules.get(key) ?? [])
      .filter(({ steps }) => this.#matches(element, steps, steps.length - 1) === true)
      .sort((a, b) => a.rank[0] - b.rank[0] || a.rank[1] - b.rank[1]);
    return rules.length === 0 ? inline : new Map([...rules.flatMap((rule) => rule.declarations), ...inline]);
  }

  #add(selectors: Iterable<Selector>, all: readonly Declaration[]): void {
    const content = all.filter(([name]) => name === 'content').map(([, value]) => [GENERATED_CONTENT, value] as const);
    for (const selector of selectors) {
      const nodes = selector.children.toArray();
      const declarations = isGenerated(nodes.at(-1)) ? content : all;
      const steps = stepsOf(declarations === all ? nodes : nodes.slice(0, -1));
      const key = steps?.at(-1)!.keys.at(-1);
      if (!steps || !key) continue;
      const specificity = steps.flatMap(({ keys }) => keys).reduce((sum, name) => sum + weightOf(name), 0);
      const rule: Rule = { steps, declarations, rank: [specificity, this.#order++] };
      if (!this.#rules.get(key)?.push(rule)) this.#rules.set(key, [rule]);
    }
  }

  #inlineStyle(style: string | undefined): Declarations {
    if (!style) return NONE;
    if (!this.#inline.has(style)) {
      this.#inline.set(style, new Map(declarationsOf(parsedChildren(style, { context: 'declarationList' }))));
    }
    return this.#inline.get(style)!;
  }

  #keysOf(element: Element): readonly string[] {
    if (!this.#keys.has(element)) {
      const id = attributeValue(element, 'id');
      this.#keys.set(element, [
        element.tagName,
        ...classesOf(element).map((name) => `.${name}`),
        ...(id ? [`#${id}`] : []),
      ]);
    }
    return this.#keys.get(element)!;
  }

  /** `exhausted` means that no higher ancestor can match either, which keeps backtracking from growing exponentially. */
  #matches(element: Element, steps: readonly Step[], index: number): boolean | 'exhausted' {
    const { keys, isChild } = steps[index]!;
    if (!keys.every((key) => this.#keysOf(element).includes(key))) return false;
    if (index === 0) return true;
    for (let ancestor = parentOf(element); ancestor; ancestor = parentOf(ancestor)) {
      const result = this.#matches(ancestor, steps, index - 1);
      if (result || isChild) return result;
    }
    return 'exhausted';
  }
}
