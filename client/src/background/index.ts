import type { Imported } from '@glyphsync/protocol/formats';
import type { ScalePicture } from '@glyphsync/protocol/glyph';
import { AttributedText } from '@glyphsync/protocol/text';
import { run } from './run.ts';
import type { ReadOptions } from './tasks.ts';

export type { ReadOptions };
export type ReadFile = Pick<Imported, 'text' | 'warnings'>;

/** As `importText`, with photos scaled down. */
export async function readFile(bytes: Uint8Array, options: ReadOptions): Promise<ReadFile> {
  const { paragraphs, glyphs, warnings } = await run('read', bytes, options);
  return { text: new AttributedText(paragraphs, glyphs), warnings };
}

/** A PNG no larger than `size` a side, also of a HEIC that the browser cannot show. */
export const drawPng = (bytes: Uint8Array, size: number): Promise<Uint8Array> => run('drawPng', bytes, size);

export const scalePicture: ScalePicture = (bytes, size) => run('scalePicture', bytes, size);
