// Whether plain text is clearly Markdown. In doubt it is not: converting a script or a log would damage it.

const FENCED = /^ {0,3}(```|~~~)[^\n`]*\n(?:[^\n]*\n)*? {0,3}\1[ \t]*$/gm;
const ITEM = /^\s*(?:[-*+]|\d{1,3}[.)]) +\S/;
const HEADING = /^#{1,6} +[^\s\p{Ll}#=-]/u;
const TABLE_RULE = /^ *\|? *:?-+:? *(?:\| *:?-+:? *)+\|? *$/;
const TASK = /^\s*[-*+] \[[ xX]\] /;
const LINK = /(?<![\w\])])\[[^[\]\n]+\]\((?:https?:|mailto:|[./#])[^\s()]/;
const STRONG = /(?<![\w*/\\)\]])(\*\*|~~)(?=[\p{L}\p{N}`[*_"“])[^\n]{1,200}?(?<=[^\s,(])\1(?![\w/(])/u;
const INLINE_CODE = /(?<![\w`=$(])`[^`\n]+`(?![\w`])/;
const CODE_LINE =
  /^#!|^\s*(?:def |import |from \S+ import |#include|@@ |diff --|\$ |\/\/|\/\*)|^\s*[\w.[\]]+ ?[:+]?= ?\S|[{}]\s*$|\);\s*$|^\s*[a-z_][\w-]*:$/;

export function isClearlyMarkdown(given: string): boolean {
  const whole = given.replace(/\r\n?/g, '\n');
  const prose = whole.replace(FENCED, '');
  const lines = prose.split('\n');
  const written = lines.filter((line) => line.trim());
  const count = (pattern: RegExp): number => written.filter((line) => pattern.test(line.slice(0, 2000))).length;
  if (count(CODE_LINE) * 5 > written.length) return false;
  if (prose !== whole || [TABLE_RULE, TASK, LINK, STRONG].some((sign) => count(sign) > 0)) return true;

  const items = count(ITEM);
  // A comment in a script stands right above what it explains; a heading stands apart.
  const isApart = (index: number): boolean => !lines[index + 1]?.trim() || ITEM.test(lines[index + 1]!);
  const headings = lines.flatMap((line, index) =>
    HEADING.test(line) && (line.startsWith('##') || isApart(index)) ? line : [],
  );
  const weakSigns = [items > 1, count(/^> \S/) > 0, count(INLINE_CODE) > 0].filter(Boolean).length;
  return headings.length > 0 || weakSigns > 1 || (items > 1 && items * 2 > written.length);
}
