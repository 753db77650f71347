// Reads a LevelDB folder without writing to it and without a native module. The folder holds sorted tables, logs of
// the writes that are in no table yet, and a manifest, itself a log, that says which files count.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as decoding from 'lib0/decoding';
import snappy from 'snappyjs';

const LOG_BLOCK_BYTES = 32_768;
const LOG_HEADER_BYTES = 7;
const Fragment = { padding: 0, whole: 1, first: 2, last: 4 } as const;
const FOOTER_BYTES = 48;
const SNAPPY = 1;
const Tag = {
  comparator: 1,
  log: 2,
  nextFile: 3,
  lastSequence: 4,
  pointer: 5,
  dropped: 6,
  added: 7,
  previousLog: 9,
} as const;

interface Write {
  readonly key: Buffer;
  readonly sequence: bigint;
  /** Absent for a deletion. */
  readonly value: Buffer | undefined;
}

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0x82f63b78 : 0);
  return crc;
});

/** CRC-32C, rotated and offset as LevelDB stores it. */
function checksum(bytes: Uint8Array): number {
  let crc = -1;
  for (let at = 0; at < bytes.length; at++) crc = CRC_TABLE[(crc ^ bytes[at]!) & 0xff]! ^ (crc >>> 8);
  return (((~crc >>> 15) | (~crc << 17)) + 0xa282ead8) >>> 0;
}

const number = (decoder: decoding.Decoder): number => decoding.readVarUint(decoder);
const take = (decoder: decoding.Decoder, length = number(decoder)): Buffer =>
  (decoder.arr as Buffer).subarray(decoder.pos, (decoder.pos += length));
const damaged = (path: string): Error => new Error(`${path} is damaged.`);

/** A last record that is cut off was never acknowledged, and LevelDB ignores it too. */
function* recordsOf(path: string): Generator<Buffer> {
  const file = readFileSync(path);
  let parts: Buffer[] = [];
  for (let at = 0; at + LOG_HEADER_BYTES <= file.length;) {
    const left = LOG_BLOCK_BYTES - (at % LOG_BLOCK_BYTES);
    const type = file[at + 6];
    if (left < LOG_HEADER_BYTES || type === Fragment.padding) {
      at += left;
      continue;
    }
    const end = at + LOG_HEADER_BYTES + file.readUInt16LE(at + 4);
    if (end > at + left) throw damaged(path);
    if (end > file.length) return;
    if (checksum(file.subarray(at + 6, end)) !== file.readUInt32LE(at)) throw damaged(path);
    if (type === Fragment.whole || type === Fragment.first) parts = [];
    parts.push(file.subarray(at + LOG_HEADER_BYTES, end));
    if (type === Fragment.whole || type === Fragment.last) yield Buffer.concat(parts);
    at = end;
  }
}

const inOrder = (a: Write, b: Write): number => a.key.compare(b.key) || Number(b.sequence - a.sequence);

function readLog(path: string): Write[] {
  const writes: Write[] = [];
  for (const batch of recordsOf(path)) {
    const decoder = decoding.createDecoder(batch.subarray(12));
    for (let sequence = batch.readBigUInt64LE(); decoding.hasContent(decoder); sequence++) {
      const isPut = decoding.readUint8(decoder) === 1;
      writes.push({ key: take(decoder), sequence, value: isPut ? take(decoder) : undefined });
    }
  }
  return writes.sort(inOrder);
}

/** Each key is stored as what follows the part that it shares with the one before. */
function* blockAt(path: string, file: Buffer, handle: decoding.Decoder): Generator<[key: Buffer, value: Buffer]> {
  const start = number(handle);
  const end = start + number(handle);
  if (end + 5 > file.length || checksum(file.subarray(start, end + 1)) !== file.readUInt32LE(end + 1))
    throw damaged(path);
  if (file[end]! > SNAPPY) throw new Error(`${path} is compressed in a way that y-leveldb does not use.`);
  const block = file[end] === SNAPPY ? snappy.uncompress(file.subarray(start, end)) : file.subarray(start, end);
  const decoder = decoding.createDecoder(block.subarray(0, -4 * (block.readUInt32LE(block.length - 4) + 1)));
  for (let key = Buffer.alloc(0); decoding.hasContent(decoder);) {
    const [shared, own, valueLength] = [number(decoder), number(decoder), number(decoder)];
    key = Buffer.concat([key.subarray(0, shared), take(decoder, own)]);
    yield [key, take(decoder, valueLength)];
  }
}

function* readTables(paths: readonly string[]): Generator<Write> {
  for (const path of paths) {
    const file = readFileSync(path);
    const footer = decoding.createDecoder(file.subarray(-FOOTER_BYTES));
    // The place of the filters.
    number(footer);
    number(footer);
    for (const [, handle] of blockAt(path, file, footer)) {
      for (const [key, value] of blockAt(path, file, decoding.createDecoder(handle))) {
        const tag = key.readBigUInt64LE(key.length - 8);
        yield { key: key.subarray(0, -8), sequence: tag >> 8n, value: tag & 1n ? value : undefined };
      }
    }
  }
}

function readManifest(folder: string): { firstLog: number; tables: { level: number; id: number; smallest: Buffer }[] } {
  const path = join(folder, readFileSync(join(folder, 'CURRENT'), 'utf8').trim());
  const tables = new Map<string, { level: number; id: number; smallest: Buffer }>();
  let firstLog = 0;
  for (const record of recordsOf(path)) {
    for (const decoder = decoding.createDecoder(record); decoding.hasContent(decoder);) {
      const tag = number(decoder);
      const first = tag === Tag.comparator ? take(decoder).length : number(decoder);
      if (tag === Tag.log) firstLog = first;
      else if (tag === Tag.pointer) take(decoder);
      else if (tag === Tag.dropped) tables.delete(`${first} ${number(decoder)}`);
      else if (tag === Tag.added) {
        const [id, , smallest] = [number(decoder), number(decoder), take(decoder), take(decoder)];
        tables.set(`${first} ${id}`, { level: first, id, smallest: smallest.subarray(0, -8) });
      } else if (!Object.values<number>(Tag).includes(tag)) throw damaged(path);
    }
  }
  return { firstLog, tables: [...tables.values()] };
}

/** Each is in order by itself. The tables of a level past the first do not overlap, and make one. */
function sourcesOf(folder: string): Iterator<Write>[] {
  const { firstLog, tables } = readManifest(folder);
  const names = readdirSync(folder);
  const paths = new Map(
    names.filter((name) => /^\d+\.(ldb|sst)$/.test(name)).map((name) => [parseInt(name), join(folder, name)]),
  );
  const runs = new Map<string, string[]>();
  for (const { level, id } of tables.sort((a, b) => a.smallest.compare(b.smallest))) {
    if (!paths.has(id)) throw new Error(`${folder} lacks its table number ${id}. Is its server still running?`);
    const run = level === 0 ? `table ${id}` : `level ${level}`;
    runs.set(run, [...(runs.get(run) ?? []), paths.get(id)!]);
  }
  const logs = names.filter((name) => /^\d+\.log$/.test(name) && parseInt(name) >= firstLog);
  return [...[...runs.values()].map(readTables), ...logs.map((name) => readLog(join(folder, name)).values())];
}

/** Every key with its latest value, in the order of the keys. */
export function* readLevelDb(folder: string): Generator<[key: Buffer, value: Buffer]> {
  const sources = sourcesOf(folder);
  const heads = sources.map((source) => source.next().value as Write | undefined);
  for (let last: Buffer | undefined; ;) {
    const next = heads.reduce(
      (best, head, index) => (head && (!heads[best] || inOrder(head, heads[best]) < 0) ? index : best),
      0,
    );
    const write = heads[next];
    if (!write) return;
    heads[next] = sources[next]!.next().value as Write | undefined;
    if (write.value && !last?.equals(write.key)) yield [write.key, write.value];
    last = write.key;
  }
}
