// News as it travels through Redis: a JSON header, then the bytes of an update or of presence, if any. It opens
// with a signature that only a node on the same running database can make, so a row in it is one that the database holds.
import { createHmac, timingSafeEqual } from 'node:crypto';
import { decodeMessage, decodePresence, encodePresence } from '@glyphsync/protocol/wire';
import * as decoding from 'lib0/decoding';
import * as encoding from 'lib0/encoding';
import type { News } from './news.ts';

const PLAIN_TYPES: readonly string[] = ['changed', 'blob', 'roll-call', 'resumed', 'commits'] satisfies News['type'][];

const SIGNATURE_BYTES = 32;

/** Who may have sent news, and what it is about. */
export interface Seal {
  readonly key: string;
  readonly document: string;
}

const sign = ({ key, document }: Seal, bytes: Uint8Array): Buffer =>
  createHmac('sha256', key).update(`${document}\n`).update(bytes).digest();

export function sealNews(seal: Seal, node: string, news: News): Buffer {
  const header = { ...news, update: undefined, entries: undefined };
  const bytes = encoding.encode((encoder) => {
    encoding.writeVarString(encoder, node);
    encoding.writeVarString(encoder, JSON.stringify(header));
    if (news.type === 'row') encoding.writeUint8Array(encoder, news.update);
    if (news.type === 'presence') encoding.writeUint8Array(encoder, encodePresence(news.entries));
  });
  return Buffer.concat([sign(seal, bytes), bytes]);
}

/** Returns nothing for news from `self`, and for a type from a later release. Throws on a wrong signature. */
export function openNews(seal: Seal, sealed: Uint8Array, self: string): { node: string; news: News } | undefined {
  const bytes = sealed.subarray(SIGNATURE_BYTES);
  const decoder = decoding.createDecoder(bytes);
  const node = decoding.readVarString(decoder);
  if (node === self) return undefined;
  if (!timingSafeEqual(sign(seal, bytes), sealed.subarray(0, SIGNATURE_BYTES))) {
    throw new Error('It comes from a node on another database.');
  }
  const header = JSON.parse(decoding.readVarString(decoder)) as News;
  const body = decoding.readTailAsUint8Array(decoder);
  if (header.type === 'row') return { node, news: { ...header, update: body } };
  if (header.type === 'presence')
    return { node, news: { ...header, entries: decodePresence(decodeMessage(body).body) } };
  return PLAIN_TYPES.includes(header.type) ? { node, news: header } : undefined;
}
