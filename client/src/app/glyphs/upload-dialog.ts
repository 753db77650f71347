import { glyphRecords } from '@glyphsync/protocol/document';
import { createGlyph } from '@glyphsync/protocol/glyph';
import { toGlyphRecord } from '@glyphsync/protocol/text';
import { drawPng } from '../../background/index.ts';
import type { Session } from '../../session/index.ts';
import { button, buttonRow, field, form, submitButton } from '../ui/controls.ts';
import { openDialog } from '../ui/dialog.ts';
import { h } from '../ui/element.ts';
import { type Choice, documentChoice } from './library.ts';

const SHORTCODE = /^[\p{L}\p{N}_+-]{0,32}$/u;

async function previewOf(bytes: Uint8Array, type: string): Promise<Blob> {
  return new Blob([(type === 'image/heic' ? await drawPng(bytes, 256) : bytes) as Uint8Array<ArrayBuffer>]);
}

/** Asks how an image is to be described. Nothing enters the document, or leaves the device, if the user cancels. */
export async function describeUpload(session: Session, file: File): Promise<Choice | undefined> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const { hash, glyph } = createGlyph(bytes, { fileName: file.name });
  const known = session.glyphs.peek(hash) ?? glyph;
  const description = h('input', { value: known.contentDescription, required: true, dir: 'auto' });
  const shortcode = h('input', { value: known.shortcode ?? '', autocapitalize: 'off', spellcheck: false });
  const preview = h('img', { className: 'thumbnail', alt: '', onerror: () => preview.remove() });
  previewOf(bytes, glyph.contentType).then(
    (image) => (preview.src = URL.createObjectURL(image)),
    () => preview.remove(),
  );
  let choice: Choice | undefined;

  async function add(): Promise<void> {
    const code = shortcode.value.trim().replace(/^:|:$/g, '');
    if (!SHORTCODE.test(code)) throw new Error('A shortcode is up to 32 letters, digits, _, + and -.');
    const isTaken = [...glyphRecords(session.doc).entries()].some(
      ([other, record]) => other !== hash && toGlyphRecord(record).shortcode?.toLowerCase() === code.toLowerCase(),
    );
    if (isTaken) throw new Error(`Another glyph in this document is :${code}:.`);
    await session.glyphs.add(bytes, { contentDescription: description.value.trim(), shortcode: code });
    choice = documentChoice(session.glyphs, hash, toGlyphRecord(session.glyphs.peek(hash)));
    dialog.close();
  }

  const dialog: HTMLDialogElement = openDialog(
    'New glyph',
    form(
      add,
      preview,
      field('Description', description, 'Read aloud by screen readers, and used where images cannot go.'),
      field('Shortcode (optional)', shortcode, 'Type it between colons to insert the glyph.'),
      buttonRow(
        button('Cancel', () => dialog.close()),
        submitButton('Insert'),
      ),
    ),
  );
  description.select();
  await new Promise((resolve) => dialog.addEventListener('close', resolve));
  URL.revokeObjectURL(preview.src);
  return choice;
}
