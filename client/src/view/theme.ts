/** Each value is CSS. A style sheet can set the same things as variables: `linkColor` is `--glyphsync-link-color`. */
export interface TextViewTheme {
  readonly fontFamily?: string;
  readonly fontSize?: string;
  /** A multiple of the font size, without a unit. */
  readonly lineHeight?: string | number;
  readonly color?: string;
  readonly linkColor?: string;
  readonly codeFontFamily?: string;
  readonly codeBackground?: string;
  /** Of rules, tables and the bar beside a quote. */
  readonly borderColor?: string;
  /** Between paragraphs, lists and other blocks. */
  readonly blockSpacing?: string;
}

export function applyTheme(element: HTMLElement, previous: TextViewTheme = {}, theme: TextViewTheme = {}): void {
  for (const name of Object.keys({ ...previous, ...theme }) as (keyof TextViewTheme)[]) {
    const variable = `--glyphsync-${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
    element.style.setProperty(variable, String(theme[name] ?? ''));
  }
}

const VIEW = ':where(.glyphsync-view)';
const BORDER = 'var(--glyphsync-border-color, color-mix(in srgb, currentColor 25%, transparent))';

// No rule for the content is more specific than an element's name, so any rule of the app's that names a class wins.
export const VIEW_CSS = `
${VIEW} {
  font-family: var(--glyphsync-font-family); font-size: var(--glyphsync-font-size); color: var(--glyphsync-color);
  line-height: var(--glyphsync-line-height, 1.5); white-space: pre-wrap; overflow-wrap: break-word;
  -webkit-user-select: text; user-select: text;
}
${VIEW} :where(p, h1, h2, h3, h4, h5, h6, ul, ol, blockquote, pre, hr, .glyphsync-table) {
  margin: 0 0 var(--glyphsync-block-spacing, 0.6em);
}
${VIEW} :where(h1, h2, h3, h4, h5, h6) { margin-top: 0.8em; line-height: 1.25; }
${VIEW} :where(p, h1, h2, h3, h4, h5, h6):where(:not([dir])) { unicode-bidi: plaintext; }
${VIEW} :where(ul, ol) { padding: 0; padding-inline-start: 2em; }
${VIEW} :where(li > *, pre > *, li > :is(ul, ol)) { margin-bottom: 0; }
:where(.glyphsync-view, .glyphsync-view blockquote, .glyphsync-view :is(td, th)) > :where(:first-child) { margin-top: 0; }
:where(.glyphsync-view, .glyphsync-view blockquote, .glyphsync-view :is(td, th)) > :where(:last-child) { margin-bottom: 0; }
${VIEW} :where(li[data-unmarked]) { position: relative; list-style: none; }
${VIEW} :where(li > input) {
  position: absolute; inset-inline-start: -1.4em; top: 0.3em; width: 0.9em; height: 0.9em; margin: 0; font: inherit;
}
${VIEW} :where(blockquote) { padding-inline-start: 0.9em; border-inline-start: 3px solid ${BORDER}; }
${VIEW} :where(hr) { border: 0; border-top: 1px solid ${BORDER}; }
${VIEW} :where(a) { color: var(--glyphsync-link-color, LinkText); }
${VIEW} :where(code, pre) {
  font-family: var(--glyphsync-code-font-family, ui-monospace, Menlo, Consolas, monospace); font-size: 0.9em;
  background: var(--glyphsync-code-background, color-mix(in srgb, currentColor 8%, transparent)); border-radius: 0.3em;
}
${VIEW} :where(code) { padding: 0.1em 0.25em; }
${VIEW} :where(pre) { padding: 0.6em 0.8em; white-space: inherit; tab-size: 4; }
${VIEW} :where(sup, sub) { font-size: 0.75em; line-height: 0; }
${VIEW} :where(.glyphsync-table) { overflow-x: auto; }
${VIEW} :where(table) { border-collapse: collapse; }
${VIEW} :where(table:has(col):not(:has(col:not([style])))) { table-layout: fixed; width: 0; }
${VIEW} :where(td, th) { text-align: start; min-width: 2em; padding: 0.3em 0.6em; border: 1px solid ${BORDER}; vertical-align: top; }
@media print {
  ${VIEW} :where(.glyphsync-table) { overflow: visible; }
  ${VIEW} :where(td, th) { min-width: 0; padding-inline: min(0.6em, 0.6vw); overflow-wrap: anywhere; }
}
.glyphsync-view[data-measuring] :not(td, th) { vertical-align: baseline !important; }`;
