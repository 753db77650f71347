export type { SelectionHint } from './align.ts';
export { type Change, mapPosition } from './changes.ts';
export { diffEditorChange, diffParagraphs } from './diff.ts';
export { applyEdits, type Edit, editText } from './edit.ts';
export { createDoc, glyphRecords, keepMarkers, setGlyphRecord, sharedText } from './layout.ts';
export { LiveText } from './live-text.ts';
export { glyphsInUse, readParagraphs, readText } from './read.ts';
export { changesBetween, rebaseEdits } from './rebase.ts';
export { appendText, replaceText } from './replace.ts';
