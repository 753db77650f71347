// Loaded when a code block first names a language.
import { refractor } from 'refractor';

const KINDS = {
  comment: ['comment', 'prolog', 'doctype', 'cdata'],
  keyword: ['keyword', 'atrule', 'important', 'deleted'],
  string: ['string', 'char', 'regex', 'attr-value', 'url', 'inserted'],
  value: ['number', 'boolean', 'constant', 'symbol', 'property', 'attr-name', 'builtin'],
  name: ['function', 'class-name', 'tag', 'selector', 'title'],
};

type Kind = keyof typeof KINDS;
type Syntax = ReturnType<typeof refractor.highlight>['children'][number];

const KIND_OF_CLASS = new Map(
  Object.entries(KINDS).flatMap(([kind, classes]) => classes.map((name) => [name, kind as Kind])),
);

export interface Token {
  readonly kind: Kind;
  readonly from: number;
  readonly to: number;
}

/** In order. None for a language that has no grammar. */
export function tokenise(source: string, language: string): Token[] {
  const tokens: Token[] = [];
  let from = 0;
  function visit(node: Syntax, outer: Kind | undefined): void {
    if (node.type === 'text') {
      if (outer) tokens.push({ kind: outer, from, to: from + node.value.length });
      from += node.value.length;
    } else if (node.type === 'element') {
      const kind = (node.properties.className as string[]).map((name) => KIND_OF_CLASS.get(name)).find(Boolean);
      for (const child of node.children) visit(child, kind ?? outer);
    }
  }
  const name = language.toLowerCase();
  if (refractor.listLanguages().includes(name))
    for (const node of refractor.highlight(source, name).children) visit(node, undefined);
  return tokens;
}
