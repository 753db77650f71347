// News as it travels through Redis: a JSON header, then the bytes of an update or of presence, if any.
import { decodeMessage, decodePresence, encodePresence } from '@glyphsync/protocol/wire';
import * as decoding from 'lib0/decoding';
import * as encoding from 'lib0/encoding';
import type { News } from './news.ts';

const PLAIN_TYPES: readonly string[] = ['changed', 'blob', 'roll-call', 'resumed'] satisfies News['type'][];

export function sealNews(node: string, news: News): Buffer {
  const header = { ...news, update: undefined, entries: undefined };
  const bytes = encoding.encode((encoder) => {
    encoding.writeVarString(encoder, node);
    encoding.writeVarString(encoder, JSON.stringify(header));
    if (news.type === 'row') encoding.writeUint8Array(encoder, news.update);
    if (news.type === 'presence') encoding.writeUint8Array(encoder, encodePresence(news.entries));
  });
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Returns nothing for news from `self`, and for a type from a later release. */
export function openNews(bytes: Uint8Array, self: string): { node: string; news: News } | undefined {
  const decoder = decoding.createDecoder(bytes);
  const node = decoding.readVarString(decoder);
  if (node === self) return undefined;
  const header = JSON.parse(decoding.readVarString(decoder)) as News;
  const body = decoding.readTailAsUint8Array(decoder);
  if (header.type === 'row') return { node, news: { ...header, update: body } };
  if (header.type === 'presence')
    return { node, news: { ...header, entries: decodePresence(decodeMessage(body).body) } };
  return PLAIN_TYPES.includes(header.type) ? { node, news: header } : undefined;
}
