// The settings at the head of a note or a blog post. A document holds them as a code block in a language of its own.

export interface FrontMatter {
  readonly language: string;
  /** Without the fences. */
  readonly lines: string;
}

const YAML = 'yaml-front-matter';

/** `entry` is how a first line of settings looks. Without one, the fences are rules or plain text. */
const KINDS = [
  {
    language: YAML,
    fence: '---',
    block: /^---[ \t]*\n([^]*?)\n(?:---|\.\.\.)[ \t]*(?:\n|$)/,
    entry: /^[ \t]*(\{|[^\s:#][^:]*:(\s|$)|[\w-]+:)/,
  },
  {
    language: 'toml-front-matter',
    fence: '+++',
    block: /^\+\+\+[ \t]*\n([^]*?)\n\+\+\+[ \t]*(?:\n|$)/,
    entry: /^[ \t]*(\[|[^\s=][^=]*=)/,
  },
];

/** Jekyll builds only the pages that have front matter, so many have one with nothing in it. */
const EMPTY = /^---[ \t]*\n---[ \t]*\n(?=\s*\S)/;

export function splitFrontMatter(source: string): { frontMatter?: FrontMatter; body: string } {
  if (EMPTY.test(source)) return { frontMatter: { language: YAML, lines: '' }, body: source.replace(EMPTY, '') };
  for (const { language, block, entry } of KINDS) {
    const [whole, lines] = block.exec(source) ?? [];
    // Blank lines inside both fences are how prose stands between two rules.
    if (lines === undefined || (lines.startsWith('\n') && lines.endsWith('\n'))) continue;
    const first = lines.split('\n').find((line) => !/^\s*(#|$)/.test(line));
    if (entry.test(first ?? '')) return { frontMatter: { language, lines }, body: source.slice(whole!.length) };
  }
  return { body: source };
}

/** Nothing unless the lines would be read back as front matter. */
export function writeFrontMatter(language: string | undefined, lines: string, hasBody: boolean): string | undefined {
  if (language === YAML && lines === '' && hasBody) return '---\n---';
  const fence = KINDS.find((kind) => kind.language === language)?.fence;
  const source = fence && `${fence}\n${lines}\n${fence}`;
  return source && splitFrontMatter(source).frontMatter?.lines === lines ? source : undefined;
}
