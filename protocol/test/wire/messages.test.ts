import * as decoding from 'lib0/decoding';
import * as encoding from 'lib0/encoding';
import { expect, test } from 'vitest';
import { applyAwarenessUpdate, Awareness } from 'y-protocols/awareness';
import { writeUpdate } from 'y-protocols/sync';
import * as Y from 'yjs';
import * as wire from '../../src/wire/index.ts';

const utf8 = (text) => new TextEncoder().encode(text);

test('an update is framed as y-protocols frames it', () => {
  const body = Uint8Array.from({ length: 300 }, (_, index) => index);
  const stock = encoding.encode((encoder) => {
    encoding.writeVarUint(encoder, 0);
    writeUpdate(encoder, body);
  });
  expect(wire.encodeSync('update', body)).toEqual(stock);
  expect(wire.decodeMessage(stock)).toEqual({ kind: 'update', body });
});

test('a cut-off frame is refused even when its buffer goes on', () => {
  const frame = wire.encodeSync('update', utf8('0123456789'));
  for (let length = 0; length < frame.length; length++) {
    expect(() => wire.decodeMessage(frame.subarray(0, length))).toThrow(/cut off|end of array/);
  }
});

test('presence round-trips, and y-protocols reads it', () => {
  const entries = [
    { clientId: 7, clock: 3, state: utf8('{"name":"Zoë"}') },
    { clientId: 2 ** 32 - 1, clock: 1, state: undefined },
  ];
  const { body } = wire.decodeMessage(wire.encodePresence(entries));
  expect(wire.decodePresence(body)).toEqual(entries);

  const awareness = new Awareness(new Y.Doc());
  applyAwarenessUpdate(awareness, body, null);
  expect(awareness.getStates().get(7)).toEqual({ name: 'Zoë' });
  awareness.destroy();
});

test('extension messages round-trip, and one from a later version is ignored', () => {
  const parse = (message) => wire.parseClientMessage(wire.decodeMessage(wire.encodeExtension(message)).body);
  expect(parse({ type: 'checkpoint', id: 4 })).toEqual({ type: 'checkpoint', id: 4 });
  expect(parse({ type: 'later' })).toBeUndefined();
  expect(() => parse({ type: 'check-blobs', hashes: ['../x'] })).toThrow(/SHA-256/);

  const decoder = decoding.createDecoder(wire.encodeExtension({ type: 'ack', id: 4 }));
  expect(decoding.readVarUint(decoder)).toBe(wire.MessageType.extension);
  expect(JSON.parse(decoding.readVarString(decoder))).toEqual({ type: 'ack', id: 4 });
});

test('limits take defaults, and refuse unknown names and impossible values', () => {
  expect(wire.resolveLimits({ connections: 3 })).toMatchObject({ connections: 3, messageBytes: 16 * 1024 * 1024 });
  expect(() => wire.resolveLimits({ conections: 3 })).toThrow(/no limit named "conections"/);
  expect(() => wire.resolveLimits({ connections: 0 })).toThrow(/positive integer/);
});

test('a document name counts characters, not UTF-16 units', () => {
  expect(['a/../b', '😀'.repeat(256), ' '].map(wire.isDocumentName)).toEqual([true, true, true]);
  expect(['', 'a'.repeat(257), 'a\n', 'a\u0085', '\ud800'].filter(wire.isDocumentName)).toEqual([]);
});
