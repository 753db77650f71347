// The y-websocket protocol. The client opens with step 1, its state vector. The server answers with a step 1 of its
// own and with step 2, all that the client lacks; the client's step 2 then brings what the server lacks. From there on
// both sides send updates and presence as they happen.
import * as decoding from 'lib0/decoding';
import * as encoding from 'lib0/encoding';

export const MessageType = { sync: 0, presence: 1, auth: 2, queryPresence: 3, extension: 71 } as const;

const syncKinds = ['step1', 'step2', 'update'] as const;
export type SyncKind = (typeof syncKinds)[number];

export interface Message {
  readonly kind: SyncKind | 'presence' | 'query-presence' | 'auth' | 'extension';
  /** A view of the frame, not a copy. */
  readonly body: Uint8Array;
}

export interface PresenceEntry {
  readonly clientId: number;
  readonly clock: number;
  /** JSON in UTF-8, left undecoded because most entries are echoes. Absent when the client has left. */
  readonly state: Uint8Array | undefined;
}

const NOTHING = new Uint8Array(0);
const JSON_NULL = new TextEncoder().encode('null');

/** lib0 would read past the end of a view, into whatever shares its buffer. */
function readBytes(decoder: decoding.Decoder): Uint8Array {
  const length = decoding.readVarUint(decoder);
  if (length > decoder.arr.length - decoder.pos) throw new RangeError('it is cut off');
  return decoding.readUint8Array(decoder, length);
}

export function encodeSync(kind: SyncKind, body: Uint8Array): Uint8Array<ArrayBuffer> {
  return encoding.encode((encoder) => {
    encoding.writeVarUint(encoder, MessageType.sync);
    encoding.writeVarUint(encoder, syncKinds.indexOf(kind));
    encoding.writeVarUint8Array(encoder, body);
  });
}

export function encodePermissionDenied(reason: string): Uint8Array<ArrayBuffer> {
  return encoding.encode((encoder) => {
    encoding.writeVarUint(encoder, MessageType.auth);
    encoding.writeVarUint(encoder, 0);
    encoding.writeVarString(encoder, reason);
  });
}

/** Throws on a frame that is cut off or of an unknown type. */
export function decodeMessage(frame: Uint8Array): Message {
  const decoder = decoding.createDecoder(frame);
  const type = decoding.readVarUint(decoder);
  switch (type) {
    case MessageType.sync: {
      const kind = syncKinds[decoding.readVarUint(decoder)];
      if (!kind) throw new RangeError('its sync step is unknown');
      return { kind, body: readBytes(decoder) };
    }
    case MessageType.presence:
      return { kind: 'presence', body: readBytes(decoder) };
    case MessageType.extension:
      return { kind: 'extension', body: readBytes(decoder) };
    case MessageType.queryPresence:
      return { kind: 'query-presence', body: NOTHING };
    case MessageType.auth:
      return { kind: 'auth', body: NOTHING };
    default:
      throw new RangeError(`its type, ${type}, is unknown`);
  }
}

export function encodePresence(entries: readonly PresenceEntry[]): Uint8Array<ArrayBuffer> {
  const body = encoding.encode((encoder) => {
    encoding.writeVarUint(encoder, entries.length);
    for (const { clientId, clock, state } of entries) {
      encoding.writeVarUint(encoder, clientId);
      encoding.writeVarUint(encoder, clock);
      encoding.writeVarUint8Array(encoder, state ?? JSON_NULL);
    }
  });
  return encoding.encode((encoder) => {
    encoding.writeVarUint(encoder, MessageType.presence);
    encoding.writeVarUint8Array(encoder, body);
  });
}

/** Reads the body of a presence message. */
export function decodePresence(body: Uint8Array): PresenceEntry[] {
  const decoder = decoding.createDecoder(body);
  const entries: PresenceEntry[] = [];
  for (let left = decoding.readVarUint(decoder); left > 0; left--) {
    const clientId = decoding.readVarUint(decoder);
    const clock = decoding.readVarUint(decoder);
    if (!Number.isSafeInteger(clientId) || !Number.isSafeInteger(clock)) throw new RangeError('a number is too large');
    const state = readBytes(decoder);
    const hasLeft = state.length === JSON_NULL.length && JSON_NULL.every((byte, index) => state[index] === byte);
    entries.push({ clientId, clock, state: hasLeft ? undefined : state });
  }
  return entries;
}
