import { peekText } from '../../shared/files/decode-text.ts';
import type { Format } from '../../format.ts';
import { jsonKeys } from '../../shared/files/parse-json.ts';

/** The first run's text may be too long to scan, so a list may also be known by its end. */
const RUN_LIST = /^\s*\[\s*"[^"\\]*(?:\\.[^"\\]*)*"\s*,\s*\{/;
const RUN_LIST_END = /\}\s*\]\s*$/;

/** A lone string is not claimed: a text file may be one quotation. */
function recognises(bytes: Uint8Array): boolean {
  const start = peekText(bytes);
  if (/^\s*\[\s*"/.test(start)) {
    return RUN_LIST.test(start) || RUN_LIST_END.test(String.fromCharCode(...bytes.subarray(-64).filter(Boolean)));
  }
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
