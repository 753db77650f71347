import { type PixelSize, sniffImage } from '../../../glyph/index.ts';
import type { AttributedText } from '../../../text/index.ts';
import type { ImageUse } from '../../shared/word-processing/exported-images.ts';
import type { WriteContext } from '../../format.ts';
import { extrasGroup } from '../../rtf/escape.ts';
import { CUSTOM_EMOJI_PREFIX } from '../../rtf/read-images.ts';
import { twips } from '../../rtf/write-header.ts';
import { writeRtf } from '../../rtf/write.ts';
import { writeZip } from '../../shared/files/zip.ts';
import { writeFileWrapper } from './file-wrapper.ts';

/** An emoji's height as a multiple of the font's size. */
const EMOJI_SCALE = 1.25;
const PLACEHOLDER = '\xac';
const ATTACHMENT_WORDS = '\\appleattachmentpadding0 \\appleembedtype0 \\appleaqc';

/** The identifier comes from the image file, and goes into RTF and a file name. */
const safeIdentifier = ({ image }: ImageUse): string =>
  image.info.contentIdentifier!.replace(/[^\w.-]/g, '_').slice(0, 128);

function fileName(use: ImageUse, taken: ReadonlySet<string>): string {
  const { image, kind } = use;
  const unique = image.hash.slice(0, 16);
  if (kind !== 'genmoji') {
    return `${kind === 'emoji' ? CUSTOM_EMOJI_PREFIX : 'Picture-'}${unique}.${sniffImage(image.bytes)!.extension}`;
  }
  const stem = `AdaptiveImageGlyph-${safeIdentifier(use)}`;
  return taken.has(`${stem}.heic`.toLowerCase()) ? `${stem}-${unique}.heic` : `${stem}.heic`;
}

function emojiSize({ width, height }: PixelSize, fontSize: number): PixelSize {
  return { width: (fontSize * EMOJI_SCALE * width) / height, height: fontSize * EMOJI_SCALE };
}

/** The files of a bundle, its text first. */
function bundleFiles(text: AttributedText, context: WriteContext): Map<string, Uint8Array> {
  const attachments = new Map<string, Uint8Array>();
  const names = new Map<string, string>();
  const taken = new Set<string>();

  const writeGraphic = (use: ImageUse, fontSize: number): string => {
    const { image, kind, size = emojiSize(image.info, fontSize) } = use;
    // A Genmoji's file can serve as a picture's too, because its uses are marked. A custom emoji's is known by name.
    const key = `${kind === 'emoji' ? kind : ''}${image.hash}`;
    const isFirstUse = !names.has(key);
    if (isFirstUse) names.set(key, fileName(use, taken));
    const name = names.get(key)!;
    taken.add(name.toLowerCase());
    attachments.set(name, image.bytes);
    const mark = kind === 'genmoji' ? `\\appleemojiimage ${safeIdentifier(use)}` : ATTACHMENT_WORDS;
    const graphic = `{{\\NeXTGraphic ${name} \\width${twips(size.width)} \\height${twips(size.height)} ${mark}\n}${PLACEHOLDER}}`;
    return isFirstUse ? `{${extrasGroup('image', image.details)}${graphic}}` : graphic;
  };

  return new Map([['TXT.rtf', writeRtf(text, context, writeGraphic)], ...attachments]);
}

export const writeFlatRtfd = (text: AttributedText, context: WriteContext): Uint8Array =>
  writeFileWrapper(bundleFiles(text, context));

export function writeZippedRtfd(text: AttributedText, context: WriteContext): Uint8Array {
  // Whoever unpacks the file makes a folder of this name, so it holds nothing that a path could mean.
  const title = context.title?.slice(0, 60).replace(/[^\p{L}\p{M}\p{N}]+/gu, ' ');
  const folder = `${title?.trim() || 'Document'}.rtfd`;
  return writeZip(new Map([...bundleFiles(text, context)].map(([name, bytes]) => [`${folder}/${name}`, bytes])));
}
