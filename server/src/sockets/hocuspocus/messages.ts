// Hocuspocus's protocol is y-websocket's with an address before each message: the document's name, and after a NUL
// perhaps a session's id. A client opens each document with a token. It counts its unsaved changes, and takes one off
// for each `applied` that it hears.
import * as decoding from 'lib0/decoding';
import * as encoding from 'lib0/encoding';

export const Type = { sync: 0, presence: 1, auth: 2, queryPresence: 3, stateless: 5, close: 7, syncStatus: 8 } as const;
const Auth = { token: 0, denied: 1, granted: 2 } as const;
/** A name of 256 characters, and a session's id. */
const MAX_ADDRESS_BYTES = 1200;

export interface Addressed {
  /** As it came, length and all, with a character for each byte. */
  readonly address: string;
  /** From its type on. */
  readonly message: Uint8Array;
}

export function readAddressed(frame: Buffer): Addressed {
  const decoder = decoding.createDecoder(frame);
  const length = decoding.readVarUint(decoder);
  const end = decoder.pos + length;
  if (length > MAX_ADDRESS_BYTES || end >= frame.length)
    throw new RangeError("it does not open with a document's name");
  return { address: frame.toString('latin1', 0, end), message: frame.subarray(end) };
}

export const documentAt = (address: string): string =>
  decoding.readVarString(decoding.createDecoder(new Uint8Array(Buffer.from(address, 'latin1')))).split('\0')[0]!;

/** A copy is read, because lib0 would read past the end of a view. */
export const readToken = (message: Uint8Array): string =>
  decoding.readVarString(decoding.createDecoder(new Uint8Array(message.subarray(2))));

const withText = (head: readonly number[], text: string): Uint8Array =>
  encoding.encode((encoder) => {
    for (const number of head) encoding.writeVarUint(encoder, number);
    encoding.writeVarString(encoder, text);
  });

export const granted = (mayWrite: boolean): Uint8Array =>
  withText([Type.auth, Auth.granted], mayWrite ? 'read-write' : 'readonly');
export const denied = (reason: string): Uint8Array => withText([Type.auth, Auth.denied], reason);
export const closed = (reason: string): Uint8Array => withText([Type.close], reason);
export const TOKEN_REQUEST = Uint8Array.of(Type.auth, Auth.token);
export const APPLIED = Uint8Array.of(Type.syncStatus, 1);
export const NOT_APPLIED = Uint8Array.of(Type.syncStatus, 0);
