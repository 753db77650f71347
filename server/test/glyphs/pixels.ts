import sharp from 'sharp';

const NAMES = { '0,0,1': 'blue', '1,0,0': 'red', '0,1,0': 'green', '1,0,1': 'purple' };

/** An image's type, size and frames, and the name of the colour at any point of a frame, given in fractions. */
export async function look(bytes) {
  const image = sharp(bytes, { animated: true });
  const { format, width, height: whole, pages: frames = 1, delay } = await image.metadata();
  const height = whole / frames;
  const pixels = await image.toColourspace('srgb').ensureAlpha().raw().toBuffer();
  const at = (x, y, frame = 0) => {
    const start = ((frame * height + Math.floor(y * height)) * width + Math.floor(x * width)) * 4;
    const [red, green, blue, alpha] = pixels.subarray(start, start + 4);
    if (alpha < 16) return 'clear';
    return (
      NAMES[[red, green, blue].map((value) => Number(value > 0.75 * Math.max(red, green, blue))).join()] ??
      `${red},${green},${blue}`
    );
  };
  return { format, width, height, frames, delay, at };
}
