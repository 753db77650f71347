// The files that convert, import and export read and write.
import { createReadStream } from 'node:fs';
import { chmod, open, readdir, readFile, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { getSystemErrorMap } from 'node:util';
import { IMPORT_LIMITS } from '@glyphsync/protocol/formats';
import type { ExportedDocument } from '../documents/documents.ts';
import { receiveUpload, startsAsZip, type Upload } from '../documents/uploads.ts';
import { type Input, withLocalImages } from './local-images.ts';
import { say, size, warn } from './terminal.ts';

function failure(verb: string, path: string, error: unknown): Error {
  const { errno = 0, message } = error as NodeJS.ErrnoException;
  return new Error(`Cannot ${verb} ${path}: ${getSystemErrorMap().get(errno)?.[1] ?? message}.`, { cause: error });
}

function checkSize(bytes: number): void {
  if (bytes > IMPORT_LIMITS.fileBytes)
    throw new Error(`it is larger than the limit of ${size(IMPORT_LIMITS.fileBytes)}`);
}

async function readStream(stream: AsyncIterable<Buffer>): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of stream) {
    checkSize((length += chunk.length));
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** A .rtfd folder, as the zip of it that every other part of Glyphsync reads. */
async function readBundle(folder: string): Promise<Uint8Array> {
  const entries = await readdir(folder, { withFileTypes: true });
  if (!entries.some(({ name }) => name.toLowerCase() === 'txt.rtf')) {
    throw new Error('it is a folder without a TXT.rtf, so it is no RTFD document');
  }
  if (entries.length > IMPORT_LIMITS.zipEntries) {
    throw new Error(`it holds more than the limit of ${IMPORT_LIMITS.zipEntries.toLocaleString('en')} files`);
  }
  const files: [string, Uint8Array][] = [];
  let length = 0;
  for (const entry of entries) {
    // A link could name any file on this machine, which would then travel in the document.
    if (entry.isSymbolicLink()) say(`warning: "${entry.name}" is a link, and was not followed.`);
    if (!entry.isFile()) continue;
    const path = join(folder, entry.name);
    checkSize((length += (await stat(path)).size));
    files.push([`Document.rtfd/${entry.name}`, await readFile(path)]);
  }
  const { zipSync } = await import('fflate');
  return zipSync(Object.fromEntries(files), { level: 0 });
}

async function readSource(path: string): Promise<Input> {
  try {
    if (path === '-') return { bytes: await readStream(process.stdin) };
    const fileName = basename(resolve(path));
    const isFolder = (await stat(path)).isDirectory();
    // Pages can save a document as a folder. Its name alone is enough to have it refused for what it is.
    if (isFolder && /\.pages$/i.test(fileName)) return { bytes: Uint8Array.of(0), fileName };
    if (isFolder) return { bytes: await readBundle(path), fileName, format: 'rtfd-zip' };
    return { bytes: await readStream(createReadStream(path)), fileName };
  } catch (error) {
    throw failure('read', path === '-' ? 'standard input' : path, error);
  }
}

/** `-` is standard input. */
export async function readInput(
  path: string,
  { from, charset, localImages }: { from?: string; charset?: string; localImages?: boolean },
): Promise<Input> {
  const input = { format: from, ...(await readSource(path)) };
  return localImages ? withLocalImages(input, path, charset) : input;
}

/** The same for an import, where a zip may be a bundle that is too large to hold. */
export async function readUpload(
  path: string,
  options: Parameters<typeof readInput>[1],
): Promise<Omit<Input, 'bytes'> & { bytes: Upload }> {
  if (path === '-' && !options.localImages) return { bytes: await receiveUpload(process.stdin), format: options.from };
  if ((await stat(path).catch(() => ({ size: 0 }))).size > IMPORT_LIMITS.fileBytes) {
    const file = await open(path).catch((error) => Promise.reject(failure('read', path, error)));
    if (startsAsZip((await file.read(Buffer.alloc(2), 0, 2, 0)).buffer)) return { bytes: file, format: options.from };
    await file.close();
  }
  return readInput(path, options);
}

/** A write that fails halfway leaves an earlier file of that name as it was. */
async function replaceFile(path: string, bytes: ExportedDocument['content']): Promise<void> {
  const earlier = await stat(path).catch(() => undefined);
  if (earlier && !earlier.isFile()) return writeFile(path, bytes);
  const target = earlier ? await realpath(path) : path;
  const partial = join(target, '..', `.glyphsync-${process.pid}.partial`);
  try {
    await writeFile(partial, bytes, { mode: earlier?.mode });
    if (earlier) await chmod(partial, earlier.mode);
    await rename(partial, target);
  } finally {
    await rm(partial, { force: true }).catch(() => undefined);
  }
}

/** Writes a file, or standard output without a path, and then says what the format could not carry. */
export async function writeOutput({ content, warnings }: Omit<ExportedDocument, 'etag'>, path = '-'): Promise<void> {
  if (path !== '-') {
    await replaceFile(path, content).catch((error: unknown) => {
      throw failure('write', path, error);
    });
  } else if (process.stdout.isTTY && (!(content instanceof Uint8Array) || content.includes(0))) {
    throw new Error('This format is binary, and would garble the terminal. Name a file with --out.');
  } else if (content instanceof Uint8Array) process.stdout.write(content);
  else await pipeline(content, process.stdout, { end: false });
  warn(warnings);
}
