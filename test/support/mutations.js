// Damaged copies of a file, for fuzzing the parsers that we wrote.
import fc from 'fast-check';

/** Values that tend to be the edge of a length or a count. */
const EDGES = [[0], [1], [0x7f], [0x80], [0xff], [0, 0, 0, 0], [0, 0, 0, 0x80], [0xff, 0xff, 0xff, 0xff]];

/** `tokens` are strings that mean something in the format. Most edits keep the length, so offsets stay right. */
export function mutationsOf(bytes, tokens = []) {
  const position = fc.noBias(fc.nat(bytes.length - 1));
  const part = fc.oneof(
    fc.constantFrom(...EDGES, ...tokens.map((token) => [...Buffer.from(token, 'latin1')])),
    fc.nat(255).map((byte) => [byte]),
    fc.tuple(position, fc.nat(24)).map(([start, length]) => [...bytes.subarray(start, start + length)]),
  );
  const removed = fc.oneof({ arbitrary: fc.constant(undefined), weight: tokens.length > 0 ? 1 : 9 }, fc.nat(24));
  return fc.array(fc.tuple(position, part, removed), { minLength: 1, maxLength: 4 }).map((edits) => {
    let damaged = Buffer.from(bytes);
    for (const [at, inserted, length = inserted.length] of edits) {
      damaged = Buffer.concat([damaged.subarray(0, at), Buffer.from(inserted), damaged.subarray(at + length)]);
    }
    return new Uint8Array(damaged);
  });
}
