import { inspectPicture } from '@glyphsync/protocol/glyph';

const JPEG_QUALITY = 0.85;

/** A HEIC's largest strike. The decoder weighs two megabytes, so it is loaded only when it is needed. */
async function decodeHeic(bytes: Uint8Array): Promise<ImageData> {
  const strikes = await (await import('heic-decode')).default.all({ buffer: bytes });
  try {
    const largest = strikes.reduce((a, b) => (b.width * b.height > a.width * a.height ? b : a));
    return new ImageData((await largest.decode()).data, largest.width);
  } finally {
    strikes.dispose();
  }
}

/** Upright, and no larger than `size` a side. */
async function draw(bytes: Uint8Array, size: number): Promise<OffscreenCanvasRenderingContext2D> {
  const source =
    inspectPicture(bytes).contentType === 'image/heic'
      ? await decodeHeic(bytes)
      : await createImageBitmap(new Blob([bytes as Uint8Array<ArrayBuffer>]));
  const scale = Math.min(1, size / Math.max(source.width, source.height));
  const side = (pixels: number): number => Math.max(Math.round(pixels * scale), 1);
  const [resizeWidth, resizeHeight] = [side(source.width), side(source.height)];
  const bitmap = await createImageBitmap(source, { resizeWidth, resizeHeight, resizeQuality: 'high' });
  const context = new OffscreenCanvas(resizeWidth, resizeHeight).getContext('2d', { willReadFrequently: true })!;
  context.drawImage(bitmap, 0, 0, resizeWidth, resizeHeight);
  for (const image of [source, bitmap]) if ('close' in image) image.close();
  return context;
}

async function encode({ canvas }: OffscreenCanvasRenderingContext2D, type: string): Promise<Uint8Array> {
  return new Uint8Array(await (await canvas.convertToBlob({ type, quality: JPEG_QUALITY })).arrayBuffer());
}

function isOpaque(context: OffscreenCanvasRenderingContext2D): boolean {
  const { data } = context.getImageData(0, 0, context.canvas.width, context.canvas.height);
  for (let alpha = 3; alpha < data.length; alpha += 4) if (data[alpha] !== 255) return false;
  return true;
}

export const drawPng = async (bytes: Uint8Array, size: number): Promise<Uint8Array> =>
  encode(await draw(bytes, size), 'image/png');

/** A canvas holds only pixels, so the copy has none of the original's metadata. */
export async function scalePicture(bytes: Uint8Array, size: number): Promise<Uint8Array> {
  const context = await draw(bytes, size);
  return encode(context, isOpaque(context) ? 'image/jpeg' : 'image/png');
}
