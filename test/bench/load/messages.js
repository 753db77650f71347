// The y-protocols messages that a light client writes, and the little that it reads of those it gets.
import * as decoding from 'lib0/decoding';
import * as encoding from 'lib0/encoding';
import * as Y from 'yjs';

export const MESSAGE = { sync: 0, presence: 1 };
export const SYNC = { step1: 0, step2: 1, update: 2 };

function message(types, payload) {
  return encoding.encode((encoder) => {
    for (const type of types) encoding.writeVarUint(encoder, type);
    encoding.writeVarUint8Array(encoder, payload);
  });
}

export const syncMessage = (step, payload) => message([MESSAGE.sync, step], payload);
export const updateMessage = (update) => syncMessage(SYNC.update, update);

export function presenceEntry(client, clock, state) {
  return encoding.encode((encoder) => {
    encoding.writeVarUint(encoder, client);
    encoding.writeVarUint(encoder, clock);
    encoding.writeVarString(encoder, JSON.stringify(state));
  });
}

export function presenceMessage(entries) {
  const payload = encoding.encode((encoder) => {
    encoding.writeVarUint(encoder, entries.length);
    for (const entry of entries) encoding.writeUint8Array(encoder, entry);
  });
  return message([MESSAGE.presence], payload);
}

/** A room's clients all get the same bytes, so they are parsed once: the clients must cost less than the server. */
function parsedOnce(parse) {
  const parsed = new Map();
  return (bytes) => {
    const key = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
    if (!parsed.has(key)) {
      if (parsed.size >= 4096) parsed.clear();
      parsed.set(key, parse(bytes));
    }
    return parsed.get(key);
  };
}

/** The range of each author's clock that an update holds. */
export const readClocks = parsedOnce((update) => {
  const { from, to } = Y.parseUpdateMeta(update);
  return [...to].map(([client, end]) => ({ client, start: from.get(client), end }));
});

export const readPresence = parsedOnce((payload) => {
  const decoder = decoding.createDecoder(payload);
  return Array.from({ length: decoding.readVarUint(decoder) }, () => {
    const start = decoder.pos;
    const client = decoding.readVarUint(decoder);
    const clock = decoding.readVarUint(decoder);
    decoding.readVarUint8Array(decoder);
    return { client, clock, entry: payload.subarray(start, decoder.pos) };
  });
});
