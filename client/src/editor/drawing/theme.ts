// What the editor needs in order to be read. Selectors are in `:where`, so that any rule of the app's wins.
import { type EditorThemeClasses, IS_CHROME } from 'lexical';

export const EDITOR_THEME: EditorThemeClasses = {
  root: 'glyphsync-editor',
  code: 'glyphsync-code',
  blockCursor: 'glyphsync-block-cursor',
  hrSelected: 'glyphsync-selected',
  tableCellSelected: 'glyphsync-selected',
  tableScrollableWrapper: 'glyphsync-table',
  tableSelection: 'glyphsync-cell-selection',
  list: {
    checklist: 'glyphsync-checklist',
    listitemChecked: 'glyphsync-checked',
    nested: { listitem: 'glyphsync-nested' },
  },
  text: {
    bold: 'glyphsync-bold',
    italic: 'glyphsync-italic',
    underline: 'glyphsync-underline',
    strikethrough: 'glyphsync-strikethrough',
    underlineStrikethrough: 'glyphsync-underline glyphsync-strikethrough',
    subscript: 'glyphsync-sub',
    superscript: 'glyphsync-super',
  },
};

const QUOTED = ':is(blockquote, [data-quote]:not(li), ul:has(> [data-quote]), ol:has(> [data-quote]))';
/** Between the blocks of a quote. Each block's bar reaches up over it. */
const QUOTE_GAP = '0.6rem';
const tint = (percent: number): string => `color-mix(in srgb, currentColor ${percent}%, transparent)`;
const syntax = (kind: string, light: string, dark: string): string =>
  `::highlight(glyphsync-${kind}) { color: var(--glyphsync-${kind}-color, light-dark(${light}, ${dark})); }`;

// Otherwise Chromium paints every block of a long document again for each keystroke, and lays out all of a long table.
// Blocks that draw outside their own box are left out. A row can be skipped only if it is not laid out as a table's,
// which a merged cell or a column's width needs. Other engines gain nothing by either.
const LONG_TABLE = '.glyphsync-table[data-long] > table:not(:has([colspan], > colgroup))';
const CONTAINED_BLOCKS = `
:where(.glyphsync-editor > :not(blockquote, hr, .glyphsync-block-cursor, [data-quote], [style*='text-indent'])) {
  contain: layout paint; overflow-clip-margin: 1em;
}
@media screen {
  :where(${LONG_TABLE}) { display: block; }
  :where(${LONG_TABLE} > tr) { display: flex; min-width: min-content; }
  :where(${LONG_TABLE} > tr:not(:first-child, :last-child)) { content-visibility: auto; contain-intrinsic-block-size: auto 2lh; }
  ${LONG_TABLE} > tr > * { flex: 1 0 auto; }
  ${LONG_TABLE} > tr > :not(:first-child) { border-inline-start-width: 0; }
  ${LONG_TABLE} > tr:not(:first-child) > * { border-top-width: 0; }
}`;

export const EDITOR_CSS = `
:where(.glyphsync-editor) { position: relative; line-height: var(--glyphsync-line-height, 1.5); tab-size: 4; }
:where(.glyphsync-editor) :where(p, blockquote, ul, ol, .glyphsync-code, .glyphsync-table) { margin: 0 0 0.6em; }
${IS_CHROME ? CONTAINED_BLOCKS : ''}
:where(.glyphsync-editor a) { color: var(--glyphsync-link-color, LinkText); }
:where(.glyphsync-bold) { font-weight: bold; }
:where(.glyphsync-italic) { font-style: italic; }
:where(.glyphsync-underline) { text-decoration: underline var(--underline-color, currentColor); }
:where(.glyphsync-strikethrough) { text-decoration: line-through var(--strikethrough-color, currentColor); }
:where(.glyphsync-underline.glyphsync-strikethrough) { text-decoration: underline line-through var(--underline-color, var(--strikethrough-color, currentColor)); }
:where(.glyphsync-editor :is(sub, sup)) { line-height: 0; }
:where(code > .glyphsync-super, .glyphsync-glyph[data-script='super']) { font-size: smaller; vertical-align: super; }
:where(code > .glyphsync-sub, .glyphsync-glyph[data-script='sub']) { font-size: smaller; vertical-align: sub; }
:where(.glyphsync-editor code) { padding: 0.1em 0.3em; border-radius: 0.3em; background: ${tint(8)}; font: 0.9em ui-monospace, Menlo, Consolas, monospace; }
:where(.glyphsync-editor .glyphsync-code) { display: block; padding: 0.7em 0.9em; line-height: 1.5; margin-inline-start: calc(var(--glyphsync-indent, 0) * 40px); }
:where(.glyphsync-editor hr) { margin: 0.6em 0; padding: 0.5em 0; border: 0; height: 1px; box-sizing: content-box; overflow: visible; color: inherit; background: ${tint(25)} content-box; }
:where(.glyphsync-editor hr.glyphsync-selected) { outline: 2px solid Highlight; }

:where(.glyphsync-editor :is(ul, ol)) { padding: 0; padding-inline-start: 1.6em; }
:where(.glyphsync-editor li :is(ul, ol)) { margin: 0; }
:where(.glyphsync-editor .glyphsync-nested) { display: block; }
:where(.glyphsync-checklist > [role='checkbox']) { position: relative; list-style: none; margin-inline-start: -1.6em; padding-inline-start: 1.6em; outline: none; }
:where(.glyphsync-checklist > [role='checkbox'])::before {
  content: ''; position: absolute; inset-inline-start: 0.15em; top: calc((var(--glyphsync-line-height, 1.5) - 1) * 0.5em); box-sizing: border-box; width: 1em; height: 1em;
  border: 1.5px solid ${tint(60)}; border-radius: 0.25em; line-height: 0.85; text-align: center; text-indent: 0; cursor: pointer;
}
:where(.glyphsync-checklist > [role='checkbox']:focus)::before { outline: 2px solid Highlight; }
:where(.glyphsync-checklist > .glyphsync-checked)::before { content: '✓'; border-color: transparent; background: var(--glyphsync-link-color, LinkText); color: Canvas; }

.glyphsync-editor :where(blockquote, [data-quote]) { position: relative; --glyphsync-bars: calc(var(--glyphsync-quote, 1) * 1rem); margin-inline-start: var(--glyphsync-bars); }
.glyphsync-editor :where([role='checkbox'][data-quote]) { margin-inline-start: calc(var(--glyphsync-bars) - 1.6em); --glyphsync-list-inset: 1.6em; }
:where(.glyphsync-editor) :where(blockquote, [data-quote])::after {
  content: ''; position: absolute; inset-block: 0; width: var(--glyphsync-bars);
  inset-inline-start: calc(var(--glyphsync-list-inset, 0em) - var(--glyphsync-bars) - var(--glyphsync-list-depth, 0) * 1.6em);
  background: repeating-linear-gradient(90deg, var(--glyphsync-quote-color, #b0b4ba) 0 3px, transparent 3px 1rem);
}
:where(.glyphsync-editor) :where(blockquote, [data-quote]):dir(rtl)::after { scale: -1 1; }
:where(.glyphsync-editor) > :where(${QUOTED}) { margin-block: 0 ${QUOTE_GAP}; }
:where(.glyphsync-editor) :where(${QUOTED} + :is(blockquote, [data-quote]), ${QUOTED} + :is(ul, ol) > [data-quote]:first-child)::after { top: -${QUOTE_GAP}; }
:where(.glyphsync-editor) > :where(${QUOTED} + :is(h1, h2, h3, h4, h5, h6)[data-quote]) { padding-top: 0.6em; }
.glyphsync-editor .glyphsync-table[data-quote] { margin-inline-start: 0; padding-inline-start: var(--glyphsync-bars); }
.glyphsync-table[data-quote]::after { inset-inline-start: 0; }
${QUOTED} + .glyphsync-table[data-quote] { margin-top: -${QUOTE_GAP}; padding-top: ${QUOTE_GAP}; }
.glyphsync-table[data-quote] [data-quote] { margin-inline-start: 0; }
.glyphsync-table[data-quote] [data-quote]::after { content: none; }

:where(.glyphsync-table) { overflow-x: auto; }
:where(.glyphsync-editor table) { width: 100%; table-layout: fixed; border-collapse: collapse; }
:where(.glyphsync-editor table:has(> colgroup):not(:has(> colgroup > :not([style])))) { width: 0; }
:where(.glyphsync-editor :is(td, th)) { text-align: start; box-sizing: border-box; width: calc(var(--glyphsync-columns, 1) * 5em); padding: 0.35em 0.6em; border: 1px solid ${tint(22)}; vertical-align: top; }
:where(.glyphsync-editor table:has(> colgroup)) { min-width: var(--glyphsync-table-width); }
:where(.glyphsync-editor colgroup ~ tr > *) { width: auto; }
:where(.glyphsync-editor :is(td, th) > :last-child) { margin-bottom: 0; }
:where(.glyphsync-editor :is(td, th).glyphsync-selected) { box-shadow: inset 0 0 0 100vmax color-mix(in srgb, Highlight 45%, transparent); caret-color: transparent; }
@media print {
  :where(.glyphsync-table) { overflow: visible; }
  :where(.glyphsync-editor table) { width: 100%; min-width: 0; }
  .glyphsync-editor :where(col) { width: auto !important; }
  :where(.glyphsync-editor :is(td, th)) { width: auto; padding-inline: min(0.6em, 0.6vw); overflow-wrap: anywhere; }
  :where(.glyphsync-editor tr:has(> :nth-child(8))) { font-size: 0.75em; }
}
:where(.glyphsync-cell-selection) ::selection { background: transparent; }
:where(.glyphsync-block-cursor) { position: absolute; pointer-events: none; }
:where(.glyphsync-block-cursor)::after { content: ''; position: absolute; top: -0.3em; width: 1.2em; border-top: 1px solid; }

:where(.glyphsync-carets) { position: absolute; width: 0; height: 0; pointer-events: none; -webkit-user-select: none; user-select: none; }
:where(.glyphsync-carets > *) { position: absolute; background: currentColor; }
:where(.glyphsync-selection) { opacity: 0.22; }
:where(.glyphsync-caret) { width: 2px; margin-left: -1px; }
:where(.glyphsync-caret > span) {
  position: absolute; bottom: 100%; left: 0; max-width: 120px; padding: 0 4px; overflow: hidden; border-radius: 3px; background: currentColor;
  font: 600 11px/15px system-ui, sans-serif; text-overflow: ellipsis; white-space: nowrap; -webkit-text-fill-color: white;
}
:where(.glyphsync-caret[data-near-end] > span) { left: auto; right: 0; }
${syntax('comment', '#5f6b7a', '#9aa5b1')}
${syntax('keyword', '#b4235a', '#ff8fb3')}
${syntax('string', '#1a7340', '#86d9a3')}
${syntax('value', '#1d5fc2', '#8ab8ff')}
${syntax('name', '#7a3fc4', '#c9a7ff')}`;
