// The names of the attributes that hold an app's own Lexical nodes. docs/nodes.md describes them.

/** Starts the names that lie on characters. */
export const INLINE_NODE = 'glyphsync:inline:';
/** Starts the names that lie on paragraphs. */
export const BLOCK_NODE = 'glyphsync:block:';

export type NodeLevel = typeof INLINE_NODE | typeof BLOCK_NODE;

export const isNodeAttribute = (name: string): boolean => name.startsWith(INLINE_NODE) || name.startsWith(BLOCK_NODE);
