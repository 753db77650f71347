import { digest } from 'lib0/hash/sha256';
import type { Glyph, GlyphRecord } from '../text/index.ts';
import { type ImageInfo, inspectImage, inspectPicture } from './inspect-image.ts';

/**
 * The lower-case hex SHA-256 that names an image. `crypto.subtle` is no use here: a page served over plain HTTP
 * does not have it. lib0 hashes natively in Node and in JavaScript elsewhere.
 */
export function hashGlyph(bytes: Uint8Array): string {
  return Array.from(digest(bytes), (byte) => byte.toString(16).padStart(2, '0')).join('');
}

export interface GlyphDetails extends Partial<GlyphRecord> {
  /** Describes the image when nothing else does. */
  readonly fileName?: string;
}

export interface CreatedGlyph {
  readonly hash: string;
  readonly glyph: Glyph;
  readonly image: ImageInfo;
}

const withoutExtension = (fileName: string): string => fileName.replace(/\.\w{1,5}$/, '');

function describe(bytes: Uint8Array, image: ImageInfo, details: GlyphDetails): CreatedGlyph {
  const hash = hashGlyph(bytes);
  const { shortcode, fileName = '' } = details;
  const glyph: Glyph = {
    // Apple caches images by identifier, so one that has none gets the only name that no other image can have.
    contentIdentifier: details.contentIdentifier || image.contentIdentifier || hash,
    contentDescription:
      details.contentDescription || image.contentDescription || shortcode || withoutExtension(fileName),
    contentType: image.contentType,
    byteLength: bytes.length,
    ...(shortcode && { shortcode }),
    imageContent: bytes,
  };
  return { hash, glyph, image };
}

/**
 * Checks an image and makes its record. The file's own metadata fills what `details` leaves out; the type and length
 * always come from the bytes. Throws only `ImageError`.
 */
export function createGlyph(bytes: Uint8Array, details: GlyphDetails = {}): CreatedGlyph {
  return describe(bytes, inspectImage(bytes), details);
}

/** As `createGlyph`, for an image that has yet to go through `fitPicture`. */
export function createPicture(bytes: Uint8Array, details: GlyphDetails = {}): CreatedGlyph {
  return describe(bytes, inspectPicture(bytes), details);
}
