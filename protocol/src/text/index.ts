export * from './attributed-text.ts';
export * from './attributes.ts';
export * from './glyph.ts';
export * from './paragraph.ts';
export * from './styles.ts';
export * from './table.ts';
export * from './text-writer.ts';
