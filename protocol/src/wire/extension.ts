// Glyphsync's additions to the y-websocket protocol. A client asks for them with `?glyphsync=1`; no other client is
// sent one. Each is a JSON object, and both sides ignore a `type` or a field that they do not know.
import * as encoding from 'lib0/encoding';
import { isGlyphHash } from '../text/glyph.ts';
import type { Limits } from './limits.ts';
import { MessageType } from './messages.ts';
import type { RefusalCode } from './refusals.ts';

export const SocketParameter = {
  extensions: 'glyphsync',
  token: 'token',
  /** A client's secret: a new socket to the same document with the same secret takes the place of the old one. */
  resume: 'resume',
} as const;

export const MAX_HASHES_PER_CHECK = 1000;

export type Role = 'read' | 'write' | 'admin';

export interface SocketAccess {
  readonly role: Role;
  readonly user?: string;
  /** Milliseconds from now, so that the two clocks need not agree. */
  readonly expiresIn?: number;
}

export interface Hello extends SocketAccess {
  readonly type: 'hello';
  /** How often this name has been deleted. A copy from another generation must not be merged. */
  readonly generation: number;
  readonly exists: boolean;
  readonly limits: Limits;
}

export type ServerMessage =
  | Hello
  /** Every update sent on this socket before that checkpoint is committed. */
  | { readonly type: 'ack'; readonly id: number }
  | ({ readonly type: 'access' } & SocketAccess)
  /** That much is sent next. It arrives in silence, since a socket shows a message only when it is whole. */
  | { readonly type: 'coming'; readonly bytes: number }
  | { readonly type: 'missing-blobs'; readonly hashes: readonly string[] }
  | { readonly type: 'blob'; readonly hash: string }
  | { readonly type: 'refusal'; readonly code: RefusalCode; readonly message: string };

export type ClientMessage =
  | { readonly type: 'checkpoint'; readonly id: number }
  | { readonly type: 'token'; readonly token: string }
  | { readonly type: 'check-blobs'; readonly hashes: readonly string[] };

export function encodeExtension(message: ServerMessage | ClientMessage): Uint8Array<ArrayBuffer> {
  return encoding.encode((encoder) => {
    encoding.writeVarUint(encoder, MessageType.extension);
    encoding.writeVarString(encoder, JSON.stringify(message));
  });
}

/** Throws on a malformed message, and returns nothing for a type from a later version. */
export function parseClientMessage(body: Uint8Array): ClientMessage | undefined {
  const { type, id, token, hashes } = JSON.parse(new TextDecoder().decode(body)) as Record<string, unknown>;
  switch (type) {
    case 'checkpoint':
      if (typeof id === 'number') return { type, id };
      throw new TypeError('a checkpoint needs a numeric id');
    case 'token':
      if (typeof token === 'string') return { type, token };
      throw new TypeError('a token must be a string');
    case 'check-blobs':
      if (Array.isArray(hashes) && hashes.length <= MAX_HASHES_PER_CHECK && hashes.every(isGlyphHash)) {
        return { type, hashes };
      }
      throw new TypeError(`check-blobs takes at most ${MAX_HASHES_PER_CHECK} lower-case hex SHA-256 hashes`);
    default:
      return undefined;
  }
}
