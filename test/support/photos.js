// Photos as phones take them. Shown upright, each is taller than it is wide, and blue above red.
import sharp from 'sharp';
import { heicPhoto as heic } from './heic.js';
import { IMAGES } from './images.js';

/** It is in each photo's metadata, so a copy that holds it has kept its location. */
export const PLACE = 'Taken at home';

export const MEGAPIXELS_24 = { width: 5712, height: 4284 };
export const MEGAPIXELS_48 = { width: 8064, height: 6048 };

export const heicPhoto = (size) => heic({ ...size, place: PLACE });

export async function jpegPhoto(size) {
  const photo = sharp(IMAGES.jpeg)
    .resize({ ...size, fit: 'fill', kernel: 'nearest' })
    .withExif({ IFD3: { GPSLatitudeRef: 'N', GPSLatitude: '51/1 30/1 3230/100', GPSMapDatum: PLACE } })
    .withMetadata({ orientation: 6 });
  return new Uint8Array(await photo.jpeg({ optimiseCoding: false }).toBuffer());
}

/** What a test needs to know of a stored copy. */
export async function copyOf(bytes) {
  const { format, width, height, exif } = await sharp(bytes).metadata();
  const pixels = await sharp(bytes).resize(1, 4, { fit: 'fill' }).removeAlpha().raw().toBuffer();
  const [top, bottom] = [0, 9].map((at) => (pixels[at] > pixels[at + 2] ? 'red' : 'blue'));
  return { format, width, height, top, bottom, hasMetadata: exif !== undefined || Buffer.from(bytes).includes(PLACE) };
}

export const UPRIGHT_COPY = {
  format: 'jpeg',
  width: 3072,
  height: 4096,
  top: 'blue',
  bottom: 'red',
  hasMetadata: false,
};
