import heic from 'heic-decode';
import type { StoredImage } from './local-store.ts';

/**
 * Draws a HEIC's largest strike as a PNG no larger than `size` a side, for an image that the server has not seen yet.
 * The decoder weighs two megabytes, so import this module only when it is needed.
 */
export async function decodeHeic(bytes: Uint8Array, size: number): Promise<StoredImage> {
  const strikes = await heic.all({ buffer: bytes });
  try {
    const largest = strikes.reduce((a, b) => (b.width * b.height > a.width * a.height ? b : a));
    const scale = Math.min(1, size / Math.max(largest.width, largest.height));
    const canvas = new OffscreenCanvas(Math.ceil(largest.width * scale), Math.ceil(largest.height * scale));
    const bitmap = await createImageBitmap(new ImageData((await largest.decode()).data, largest.width), {
      resizeWidth: canvas.width,
      resizeHeight: canvas.height,
      resizeQuality: 'high',
    });
    canvas.getContext('bitmaprenderer')!.transferFromImageBitmap(bitmap);
    const png = await canvas.convertToBlob({ type: 'image/png' });
    return { bytes: new Uint8Array(await png.arrayBuffer()), contentType: png.type };
  } finally {
    strikes.dispose();
  }
}
