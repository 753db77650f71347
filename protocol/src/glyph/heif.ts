// HEIC and AVIF images, and the metadata that makes a HEIC a Genmoji.
import type { ByteReader } from './byte-reader.ts';
import { type HeifFile, type HeifItem, readHeif } from './heif-container.ts';
import type { ImageDetails, Strike } from './image-info.ts';
import { type Exif, readExif } from './tiff.ts';

/** The record is synced to every client, so a file cannot put megabytes in it. */
const MAX_METADATA_LENGTH = 1024;
const MAX_METADATA_BLOCK = 2 ** 20;

function strikesOf({ items }: HeifFile): Strike[] {
  const tiles = new Set(items.flatMap((item) => item.references.get('dimg') ?? []));
  return items.flatMap(({ id, size, hidden, references, extents }) => {
    const servesAnother = hidden || tiles.has(id) || references.has('auxl') || references.has('thmb');
    const hasPixels = extents.length > 0 || references.has('dimg');
    return size && hasPixels && !servesAnother ? [{ itemId: id, ...size }] : [];
  });
}

function sizesOf(heif: HeifFile, file: ByteReader): ImageDetails {
  const strikes = strikesOf(heif);
  const sizes = heif.sequence ? [...strikes, heif.sequence] : strikes;
  if (sizes.length === 0) throw file.fault('it holds no picture');
  const { width, height } = sizes.reduce((a, b) => (b.width * b.height > a.width * a.height ? b : a));
  return { width, height, strikes, animated: heif.sequence !== undefined };
}

/** Apple reads the metadata of the primary image only. */
function metadataItems({ items, primaryId }: HeifFile, type: string): HeifItem[] {
  return items.filter((item) => item.type === type && item.references.get('cdsc')?.some((id) => id === primaryId));
}

function contentOf(item: HeifItem | undefined): Uint8Array {
  const extents = item?.extents ?? [];
  const length = extents.reduce((sum, extent) => sum + extent.length, 0);
  if (length > MAX_METADATA_BLOCK) return new Uint8Array();
  const content = new Uint8Array(length);
  let offset = 0;
  for (const extent of extents) {
    content.set(extent, offset);
    offset += extent.length;
  }
  return content;
}

function exifOf(heif: HeifFile): Exif {
  const content = contentOf(metadataItems(heif, 'Exif')[0]);
  // The item opens with the distance to its TIFF block.
  return content.length < 4 ? {} : readExif(content.subarray(4 + new DataView(content.buffer).getUint32(0)));
}

function exifText(bytes: Uint8Array | undefined): string {
  return new TextDecoder().decode(bytes?.subarray(0, 4 * MAX_METADATA_LENGTH)).split('\0', 1)[0]!;
}

const XML_ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

function xmpDescription(heif: HeifFile): string {
  const xmp = new TextDecoder().decode(contentOf(metadataItems(heif, 'mime')[0]));
  const element = xmp.split('<dc:description', 2)[1]?.split('</dc:description>', 1)[0] ?? '';
  const choices = [...element.matchAll(/<rdf:li([^<>]*)>([^<]*)/g)];
  const text = (choices.find((choice) => choice[1]!.includes('x-default')) ?? choices[0])?.[2] ?? '';
  return text.replace(/&(?:(amp|lt|gt|quot|apos)|#(x[\da-fA-F]+|\d+));/g, (whole, name?: string, digits?: string) => {
    const code = Number(`0${digits}`);
    return name ? XML_ENTITIES[name]! : code <= 0x10ffff ? String.fromCodePoint(code) : whole;
  });
}

const clipped = (text: string): string => text.slice(0, MAX_METADATA_LENGTH).replace(/[\ud800-\udbff]$/, '');

export function inspectHeic(file: ByteReader): ImageDetails {
  const heif = readHeif(file);
  const exif = exifOf(heif);
  const contentIdentifier = clipped(exifText(exif.documentName));
  // Exif text is ASCII by its standard, and writers replace what does not fit. XMP is always Unicode.
  const contentDescription = clipped(xmpDescription(heif) || exifText(exif.description));
  return {
    ...sizesOf(heif, file),
    ...(contentIdentifier && { contentIdentifier }),
    ...(contentDescription && { contentDescription }),
  };
}

export const inspectAvif = (file: ByteReader): ImageDetails => sizesOf(readHeif(file), file);
