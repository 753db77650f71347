// --local-images: a page goes on its way as a zip with its pictures, which the workers and a remote server read alike.
import { readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { IMPORT_LIMITS, importText, isRelative, resolvePath } from '@glyphsync/protocol/formats';
import { sniffImage } from '@glyphsync/protocol/glyph';

export interface Input {
  readonly bytes: Uint8Array;
  readonly fileName?: string;
  /** Set where a flag or the kind of file decides it. */
  readonly format?: string;
}

/** Nothing unless it is an image that really lies under the folder: a link could name any file on this machine. */
function imageUnder(folder: string, path: string): Uint8Array | undefined {
  try {
    const real = realpathSync(join(folder, path));
    const file = real.startsWith(join(realpathSync(folder), sep)) && statSync(real);
    const bytes = file && file.isFile() && file.size <= IMPORT_LIMITS.fileBytes && readFileSync(real);
    return bytes && sniffImage(bytes) ? bytes : undefined;
  } catch {
    // The reader reports it as an image that is not in the file.
    return undefined;
  }
}

export async function withLocalImages(input: Input, path: string, charset: string | undefined): Promise<Input> {
  const { bytes, fileName, format } = input;
  if (fileName === undefined) throw new Error('--local-images needs a file: standard input has no folder.');
  const images = new Map<string, Uint8Array>();
  let length = bytes.length;
  function note(address: string): undefined {
    const inside = isRelative(address) ? resolvePath('', address) : undefined;
    const image = inside && !images.has(inside) && imageUnder(dirname(path), inside);
    if (!image) return;
    if ((length += image.length) > IMPORT_LIMITS.fileBytes) {
      throw new Error(`With its images the file is larger than the limit of ${IMPORT_LIMITS.fileBytes / 2 ** 20} MiB.`);
    }
    images.set(inside, image);
  }
  const found = await importText(bytes, { format, fileName, charset, resources: { get: note } });
  if (images.size === 0) return input;
  const { zipSync } = await import('fflate');
  const page = `page.${found.format.extensions[0]!}`;
  return {
    bytes: zipSync({ ...Object.fromEntries(images), [page]: bytes }, { level: 0 }),
    fileName,
    format: found.format.name,
  };
}
