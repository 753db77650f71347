// CommonMark reads `**` as emphasis only if the characters on its two sides allow it. A line is therefore kept in
// pieces until all of them are known, and a character that would disarm a delimiter is written as an entity.
import { entity, escapeText } from './escape.ts';

interface TextPiece {
  readonly kind: 'text';
  readonly text: string;
  readonly inLink: boolean;
  encodesFirst?: boolean;
  encodesLast?: boolean;
}

/** `markup` and `formula` start and end with punctuation, and are written as they are. */
export type Piece =
  | TextPiece
  | { readonly kind: 'markup' | 'formula' | 'opener' | 'closer' | 'break'; readonly text: string };

type Side = 'encodesFirst' | 'encodesLast';

function edgeOf({ text }: Piece, side: Side): string {
  if (side === 'encodesFirst') return String.fromCodePoint(text.codePointAt(0)!);
  return text.slice(text.codePointAt(text.length - 2)! > 0xffff ? -2 : -1);
}

function isEncoded(piece: TextPiece, side: Side): boolean {
  const isOneCharacter = edgeOf(piece, side) === piece.text;
  return Boolean(isOneCharacter ? piece.encodesFirst || piece.encodesLast : piece[side]);
}

function encodeIf(piece: Piece | undefined, side: Side, pattern: RegExp): void {
  if (piece?.kind === 'text' && pattern.test(edgeOf(piece, side))) piece[side] = true;
}

const isLetterAt = (piece: Piece | undefined, side: Side): boolean =>
  piece?.kind === 'text' && !isEncoded(piece, side) && /[\p{L}\p{N}]/u.test(edgeOf(piece, side));

const SPACE = /\s/;
/** Parsers disagree about symbols and emoji, so only what all of them count as a boundary is left as it is. */
const NOT_BOUNDARY = /[^ \t!-/:-@[-`{-~\u2010-\u2027\u3001\u3002]/;

function protectDelimiters(pieces: readonly Piece[]): void {
  pieces.forEach((piece, index) => {
    const [before, after] = [pieces[index - 1], pieces[index + 1]];
    if (!before || before.kind === 'opener' || before.kind === 'break') encodeIf(piece, 'encodesFirst', SPACE);
    if (!after || after.kind === 'closer' || after.kind === 'break') encodeIf(piece, 'encodesLast', SPACE);
    if (before?.kind === 'formula') encodeIf(piece, 'encodesFirst', /[a-z\d]/i);
    if (after?.kind === 'formula') encodeIf(piece, 'encodesLast', /[a-z\d]/i);
    // A bracket or a colon straight after a note's mark would make it a link or a definition.
    if (before?.kind === 'markup' && /^!?\[.*\]$/.test(before.text))
      encodeIf(piece, 'encodesFirst', index > 1 ? /\(/ : /[(:]/);
  });
  // An entity is punctuation to the next delimiter out, so each pass runs in the direction that its changes travel.
  for (let index = pieces.length - 1; index >= 0; index--) {
    const { kind, text } = pieces[index]!;
    if (kind === 'opener' && (text === '_' || !isLetterAt(pieces[index + 1], 'encodesFirst'))) {
      encodeIf(pieces[index - 1], 'encodesLast', NOT_BOUNDARY);
    }
  }
  pieces.forEach(({ kind, text }, index) => {
    if (kind === 'closer' && (text === '_' || !isLetterAt(pieces[index - 1], 'encodesLast'))) {
      encodeIf(pieces[index + 1], 'encodesFirst', NOT_BOUNDARY);
    }
  });
}

function textOf(piece: TextPiece, startsLine: boolean, isLast: boolean): string {
  const first = piece.encodesFirst ? edgeOf(piece, 'encodesFirst') : '';
  const last = piece.encodesLast && first !== piece.text ? edgeOf(piece, 'encodesLast') : '';
  const middle = piece.text.slice(first.length, piece.text.length - last.length);
  const escaped = escapeText(middle, { startsLine: startsLine && !first, inLink: piece.inLink });
  // `!` and `^` matter only before a bracket.
  return (first && entity(first)) + (isLast ? escaped.replace(/\\([!^])$/, '$1') : escaped) + (last && entity(last));
}

export function joinPieces(pieces: readonly Piece[]): string {
  protectDelimiters(pieces);
  const written = pieces.map((piece, index) => {
    if (piece.kind !== 'text') return piece.text;
    return textOf(piece, index === 0 || pieces[index - 1]!.kind === 'break', index === pieces.length - 1);
  });
  // Two dollar signs could make a formula, though not if the second is a price.
  const line = written.join('');
  if (!/\$(?!\d)/.test(line.slice(line.indexOf('$') + 1))) return line;
  return written.map((text, index) => (pieces[index]!.kind === 'text' ? text.replaceAll('$', '\\$') : text)).join('');
}
