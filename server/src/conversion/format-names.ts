import { type Format, formatNamed, FORMATS } from '@glyphsync/protocol/formats';
import { ApiError } from '../errors.ts';

export function requireFormat(name: string): Format {
  const format = formatNamed(name);
  if (format) return format;
  const names = FORMATS.map((known) => known.name).join(', ');
  throw new ApiError('unknown-format', `There is no format named ${JSON.stringify(name)}. The formats are ${names}.`);
}

/** Whether a file of this format holds a document's Yjs state, and not only its text. */
export const carriesState = (name: string): boolean => name === 'bundle' || name === 'yjs';
