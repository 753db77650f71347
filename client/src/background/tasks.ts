// Work that can take seconds. What goes in and comes out is plain data, so that a worker can do it.
import { type ImportOptions, importText } from '@glyphsync/protocol/formats';
import { drawPng, scalePicture } from './draw-image.ts';

export interface ReadOptions extends Pick<ImportOptions, 'fileName' | 'charset' | 'glyphs'> {
  readonly format?: string;
  readonly resources?: ReadonlyMap<string, Uint8Array>;
}

async function read(bytes: Uint8Array, options: ReadOptions) {
  const { text, warnings } = await importText(bytes, { ...options, scalePicture });
  return { paragraphs: text.paragraphs, glyphs: text.glyphs, warnings };
}

export const tasks = { read, drawPng, scalePicture };

export type Tasks = typeof tasks;
export type Run = <Name extends keyof Tasks>(name: Name, ...input: Parameters<Tasks[Name]>) => ReturnType<Tasks[Name]>;
