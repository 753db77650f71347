// The HEIF container that HEIC and AVIF share: nested boxes whose `meta` box lists items (images and metadata).
import type { ByteReader } from './byte-reader.ts';
import { type PixelSize, turned } from './image-info.ts';

export interface HeifItem {
  readonly id: number;
  /** Such as `hvc1`, `grid`, `Exif` or `mime`. */
  readonly type: string;
  readonly hidden: boolean;
  size?: PixelSize;
  /** The ids that this item refers to, by kind of reference. */
  readonly references: Map<string, number[]>;
  readonly extents: Uint8Array[];
}

export interface HeifFile {
  readonly items: readonly HeifItem[];
  readonly primaryId: number | undefined;
  /** The frame size of an image sequence, if the file holds one. */
  readonly sequence: PixelSize | undefined;
}

interface Box {
  readonly type: string;
  readonly body: ByteReader;
}

type Items = ReadonlyMap<number, HeifItem>;

/** A 4096-pixel grid with alpha has about 130 items. */
const MAX_ENTRIES = 10_000;

function boxesIn(parent: ByteReader | undefined): Box[] {
  const boxes: Box[] = [];
  while (parent && parent.remaining >= 8) {
    const [size, type] = [parent.uint(4), parent.tag()];
    const length = size === 0 ? parent.remaining : size === 1 ? parent.uint(8) - 16 : size - 8;
    if (boxes.push({ type, body: parent.section(length) }) > MAX_ENTRIES) throw parent.fault('it has too many boxes');
  }
  return boxes;
}

const find = (boxes: Box[], type: string): ByteReader | undefined => boxes.find((box) => box.type === type)?.body;

const versionAndFlags = (body: ByteReader): [number, number] => [body.uint(1), body.uint(3)];

function readItems(iinf: ByteReader | undefined): Items {
  const items = new Map<number, HeifItem>();
  for (const { body } of boxesIn(iinf?.skip(versionAndFlags(iinf)[0] === 0 ? 2 : 4))) {
    const [version, flags] = versionAndFlags(body);
    const id = body.uint(version > 2 ? 4 : 2);
    items.set(id, { id, type: body.skip(2).tag(), hidden: (flags & 1) === 1, references: new Map(), extents: [] });
  }
  return items;
}

function readReferences(iref: ByteReader, items: Items): void {
  const idSize = versionAndFlags(iref)[0] === 0 ? 2 : 4;
  for (const { type, body } of boxesIn(iref)) {
    const from = items.get(body.uint(idSize));
    const targets = Array.from({ length: body.uint(2) }, () => body.uint(idSize));
    from?.references.set(type, targets);
  }
}

function readSizes(iprp: Box[], items: Items): void {
  const properties = boxesIn(find(iprp, 'ipco'));
  for (const { body } of iprp.filter((box) => box.type === 'ipma')) {
    const [version, flags] = versionAndFlags(body);
    for (let left = body.uint(4); left > 0; left--) {
      const item = items.get(body.uint(version === 0 ? 2 : 4));
      let size: PixelSize | undefined;
      let sideways = false;
      for (let count = body.uint(1); count > 0; count--) {
        const property = properties[(flags & 1 ? body.uint(2) & 0x7fff : body.uint(1) & 0x7f) - 1];
        if (property?.type === 'ispe') size = { width: property.body.seek(4).uint(4), height: property.body.uint(4) };
        else if (property?.type === 'irot') sideways = property.body.seek(0).uint(1) % 2 === 1;
      }
      if (item && size) item.size = turned(size, sideways);
    }
  }
}

function readLocations(iloc: ByteReader, sources: (ByteReader | undefined)[], items: Items): void {
  const [version] = versionAndFlags(iloc);
  const sizes = iloc.uint(2);
  const [offsetSize, lengthSize, baseSize] = [sizes >> 12, (sizes >> 8) & 15, (sizes >> 4) & 15];
  const indexSize = version === 0 ? 0 : sizes & 15;
  const idSize = version < 2 ? 2 : 4;
  let extents = 0;
  for (let left = iloc.uint(idSize); left > 0; left--) {
    const item = items.get(iloc.uint(idSize));
    const source = sources[version === 0 ? 0 : iloc.uint(2) & 15];
    const base = iloc.skip(2).uint(baseSize);
    for (let count = iloc.uint(2); count > 0; count--) {
      // Fields may be zero bytes wide, so the input's length does not bound this loop.
      if (++extents > MAX_ENTRIES) throw iloc.fault('its items are in too many pieces');
      const [offset, length] = [iloc.skip(indexSize).uint(offsetSize), iloc.uint(lengthSize)];
      if (source) item?.extents.push(source.seek(base + offset).take(length || source.remaining));
    }
  }
}

function sequenceSize(moov: ByteReader | undefined): PixelSize | undefined {
  const header = find(boxesIn(find(boxesIn(moov), 'trak')), 'tkhd');
  // The track header ends with its size in 16.16 fixed point.
  return header && { width: header.seek(header.remaining - 8).uint(2), height: header.skip(2).uint(2) };
}

export function readHeif(file: ByteReader): HeifFile {
  const top = boxesIn(file);
  const meta = boxesIn(find(top, 'meta')?.skip(4));
  const [iref, iloc, pitm] = [find(meta, 'iref'), find(meta, 'iloc'), find(meta, 'pitm')];
  const items = readItems(find(meta, 'iinf'));
  if (iref) readReferences(iref, items);
  readSizes(boxesIn(find(meta, 'iprp')), items);
  if (iloc) readLocations(iloc, [file, find(meta, 'idat')], items);
  return {
    items: [...items.values()],
    primaryId: pitm?.uint(versionAndFlags(pitm)[0] === 0 ? 2 : 4),
    sequence: sequenceSize(find(top, 'moov')),
  };
}
