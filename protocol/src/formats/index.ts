export * from './shared/blocks.ts';
export * from './convert.ts';
export * from './format.ts';
export * from './table.ts';
export { writeHtmlFragment } from './html/fragment.ts';
export { isRelative, resolvePath } from './shared/files/paths.ts';
export { plainText } from './text/index.ts';
