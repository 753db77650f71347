// The fenced blocks of the README and the manual. How to mark one is in docs/contributing.md.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../scripts/setup.js';

const FENCE = /^( *)(`{3,})([^`\n]*)\n([^]*?)^\1\2 *$/gm;
const ALIASES = { javascript: 'js', mjs: 'js', bash: 'sh', shell: 'sh' };

export const pages = [
  ...readdirSync(root).filter((name) => name === 'README.md'),
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

/** Each block's language, mark, code and line, and the `output` that a block after it says it prints. */
export function parseExamples(markdown) {
  const examples = [];
  for (const { 1: indent, 3: info, 4: body, index } of markdown.matchAll(FENCE)) {
    const [language, mark] = info.trim().split(/\s+/);
    const code = body.replaceAll(new RegExp(`^${indent}`, 'gm'), '');
    const line = markdown.slice(0, index).split('\n').length;
    if (mark === 'output') examples.at(-1).output = code.trim();
    else examples.push({ language: ALIASES[language] ?? language, mark, code, line });
  }
  return examples;
}

export const examplesOf = (page) => parseExamples(readFileSync(join(root, page), 'utf8'));

/** The values, not the types, that an example imports from the package, as `[entry point, name]`. */
export function importsOf({ code }) {
  return [...code.matchAll(/^import {([^}]*)} from '(glyphsync[^']*)'/gm)].flatMap(([, names, entry]) =>
    names
      .split(',')
      .map((name) => name.trim().split(' ')[0])
      .filter((name) => name !== '' && name !== 'type')
      .map((name) => [entry, name]),
  );
}
