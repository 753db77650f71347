// A file on its way in. Only a bundle may be too large to hold, and is then kept on disk.
import { randomUUID } from 'node:crypto';
import { type FileHandle, open, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { IMPORT_LIMITS } from '@glyphsync/protocol/formats';
import type { Limits } from '@glyphsync/protocol/wire';
import { ApiError, mebibytes } from '../errors.ts';

/** Whoever opened a file closes it. */
export type Upload = Uint8Array | FileHandle;

/** The state, a stock document's reading of it, the images, and the zip's own records. */
export const largestBundle = ({ documentBytes, blobBytesPerDocument }: Limits): number =>
  Math.max(IMPORT_LIMITS.fileBytes, 3 * documentBytes + blobBytesPerDocument);

export const overFileLimit = (): ApiError =>
  new ApiError(
    'over-limit',
    `The file is too large: the limit is ${mebibytes(IMPORT_LIMITS.fileBytes)}, except for a bundle.`,
  );

export const startsAsZip = (bytes: Uint8Array): boolean => bytes[0] === 0x50 && bytes[1] === 0x4b;

/** It has no name, so it goes when it is closed or the process dies. */
async function temporaryFile(): Promise<FileHandle> {
  const path = join(tmpdir(), `glyphsync-${randomUUID()}`);
  const file = await open(path, 'wx+', 0o600);
  await rm(path);
  return file;
}

/** Reads a stream into memory, or into a file once it is past the limit for other formats. */
export async function receiveUpload(stream: AsyncIterable<Uint8Array>, onSpill?: () => void): Promise<Upload> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  let file: FileHandle | undefined;
  try {
    for await (const chunk of stream) {
      chunks.push(chunk);
      if ((length += chunk.length) <= IMPORT_LIMITS.fileBytes) continue;
      if (!file) {
        if (!startsAsZip(Buffer.concat(chunks, 2))) throw overFileLimit();
        onSpill?.();
        file = await temporaryFile();
      }
      for (const part of chunks.splice(0)) await file.writeFile(part);
    }
    return file ?? Buffer.concat(chunks);
  } catch (error) {
    await file?.close();
    throw error;
  }
}

export async function releaseUpload(upload: Upload): Promise<void> {
  if (!(upload instanceof Uint8Array)) await upload.close();
}
