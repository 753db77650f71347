// Lexical's serialised nodes. What they have no field for goes in `$`, the node state, which every Lexical editor
// keeps whether or not it knows the keys: there each attribute stands under its own name.

/** Any field but `type` may be missing, as in Lexical's compact form, or hold anything, as in any file. */
export interface LexicalNode {
  readonly type: string;
  readonly [field: string]: unknown;
}

/** The attributes that are bits of a text node's `format`. */
export const FORMAT_BITS = [
  [1, 'bold', true],
  [2, 'italic', true],
  [4, 'strikethrough', true],
  [8, 'underline', true],
  [16, 'code', true],
  [32, 'script', 'sub'],
  [64, 'script', 'super'],
] as const;

export const HIGHLIGHT_BIT = 128;
/** Lower case, upper case and capitals, which change only how the text is drawn. */
export const LETTER_CASE_BITS = 256 | 512 | 1024;
