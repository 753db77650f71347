// Syntax colours are ranges in the browser's highlight registry: they are in neither the document nor Lexical's tree.
import { $isCodeNode, CodeNode } from '@lexical/code-core';
import { $getNodeByKey, type LexicalEditor, mergeRegister, type NodeKey } from 'lexical';
import type { Token } from './tokenise.ts';

/** The values of `language` that the page offers. Some others, and common short names, are highlighted too. */
export const CODE_LANGUAGES: Readonly<Record<string, string>> = {
  bash: 'Shell',
  c: 'C',
  cpp: 'C++',
  csharp: 'C#',
  css: 'CSS',
  diff: 'Diff',
  go: 'Go',
  html: 'HTML',
  java: 'Java',
  javascript: 'JavaScript',
  json: 'JSON',
  kotlin: 'Kotlin',
  markdown: 'Markdown',
  objectivec: 'Objective-C',
  php: 'PHP',
  python: 'Python',
  ruby: 'Ruby',
  rust: 'Rust',
  sql: 'SQL',
  swift: 'Swift',
  typescript: 'TypeScript',
  yaml: 'YAML',
};

/** Longer blocks stay plain: a grammar's cost is not linear in the worst case. */
const MAX_HIGHLIGHTED_LENGTH = 50_000;

/** The block's text as the page has it, and where each of its text nodes starts. */
function textOf(element: HTMLElement): { source: string; parts: { node: Text; start: number }[] } {
  const parts: { node: Text; start: number }[] = [];
  let source = '';
  const walker = element.ownerDocument.createTreeWalker(element, NodeFilter.SHOW_TEXT | NodeFilter.SHOW_ELEMENT);
  for (let node = walker.nextNode(); node; node = walker.nextNode()) {
    if (node.nodeType === Node.TEXT_NODE) parts.push({ node: node as Text, start: source.length });
    source += node.nodeName === 'BR' ? '\n' : (node.nodeValue ?? '');
  }
  return { source, parts };
}

/** Returns the function that takes the colours off again. */
function paint(element: HTMLElement, tokenise: (source: string) => Token[]): () => void {
  const { source, parts } = textOf(element);
  const painted: [Highlight, StaticRange][] = [];
  let index = 0;
  const pointAt = (offset: number): [Text, number] => {
    while ((parts[index + 1]?.start ?? Infinity) <= offset) index++;
    const { node, start } = parts[index]!;
    return [node, Math.max(0, Math.min(offset - start, node.length))];
  };
  for (const { kind, from, to } of parts.length > 0 && source.length <= MAX_HIGHLIGHTED_LENGTH
    ? tokenise(source)
    : []) {
    const [[startContainer, startOffset], [endContainer, endOffset]] = [pointAt(from), pointAt(to)];
    const range = new StaticRange({ startContainer, startOffset, endContainer, endOffset });
    const name = `glyphsync-${kind}`;
    if (!CSS.highlights.has(name)) CSS.highlights.set(name, new Highlight());
    painted.push([CSS.highlights.get(name)!.add(range) as Highlight, range]);
  }
  return () => painted.forEach(([highlight, range]) => highlight.delete(range));
}

export function registerHighlighting(editor: LexicalEditor): () => void {
  const blocks = new Map<NodeKey, (() => void) | undefined>();

  async function refresh(key: NodeKey): Promise<void> {
    const language = (): string | null | undefined =>
      editor.getEditorState().read(() => {
        const node = $getNodeByKey(key);
        return $isCodeNode(node) ? node.getLanguage() : undefined;
      });
    // Without the grammars, as when offline before they were cached, code is only plain.
    const grammars = language() ? await import('./tokenise.ts').catch(() => undefined) : undefined;
    const [element, name] = [editor.getElementByKey(key), language()];
    if (!blocks.has(key)) return;
    blocks.get(key)?.();
    blocks.set(
      key,
      grammars && element && name ? paint(element, (source) => grammars.tokenise(source, name)) : undefined,
    );
  }

  function forget(key: NodeKey): void {
    blocks.get(key)?.();
    blocks.delete(key);
  }

  if (typeof Highlight === 'undefined') return () => {};
  return mergeRegister(
    () => blocks.forEach((_clear, key) => forget(key)),
    editor.registerMutationListener(CodeNode, (mutations) => {
      for (const [key, mutation] of mutations) {
        if (mutation === 'destroyed') forget(key);
        else if (!blocks.has(key)) void refresh((blocks.set(key, undefined), key));
      }
    }),
    editor.registerUpdateListener(({ dirtyElements }) => {
      for (const key of dirtyElements.keys()) if (blocks.has(key)) void refresh(key);
    }),
  );
}
