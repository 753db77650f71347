import { peekText } from '../decode-text.ts';
import type { Format } from '../format.ts';
import { jsonKeys } from '../parse-json.ts';

/** A lone string is not claimed: a text file may be one quotation. */
const RUN_LIST = /^\s*\[\s*"[^"\\]*(?:\\.[^"\\]*)*"\s*,\s*\{/;

function recognises(bytes: Uint8Array): boolean {
  if (/^\s*\[\s*"/.test(peekText(bytes, 256))) return RUN_LIST.test(peekText(bytes, 2 ** 20));
  const keys = jsonKeys(bytes);
  return keys.includes('attributeTable') || (keys.length === 1 && keys[0] === 'runs');
}

export const codable: Format = {
  name: 'codable',
  label: 'Swift AttributedString (JSON)',
  mediaType: 'application/json',
  extensions: ['codable.json', 'codable'],
  recognises,
  read: async (bytes, context) => (await import('./read.ts')).readCodable(bytes, context),
  write: async (text, context) => (await import('./write.ts')).writeCodable(text, context),
};
