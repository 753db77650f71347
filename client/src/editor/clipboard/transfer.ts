// Chooses among the flavours of a paste or a drop. Markup and files come in through the format table, as an import does.
import { glyphRecords } from '@glyphsync/protocol/document';
import { importText } from '@glyphsync/protocol/formats';
import { AttributedText, type Paragraph, paragraphStyle, toGlyphRecord } from '@glyphsync/protocol/text';
import type { LexicalEditor } from 'lexical';
import { type ReadFile, readFile, type ReadOptions, scalePicture } from '../../background/index.ts';
import type { GlyphStore } from '../../session/glyph-store.ts';
import type { Binding } from '../binding/binding.ts';
import { INSERT_IMAGES_COMMAND, INSERT_TEXT_COMMAND } from '../commands.ts';
import { $getBlockType } from '../editing/attributes.ts';
import { captureBytes, captureImages } from '../glyphs/apple-input.ts';
import { insertImages } from '../glyphs/insert-glyph.ts';
import { urlOf } from '../links/addresses.ts';
import { notify, reportFailure } from '../notices.ts';
import { $selectedArea, cellsOf, outsideCell, tableOf } from './cells.ts';
import { codeBlock, isThemedCode, statedLanguage } from './code-editors.ts';
import { $insertPlainText } from './insert-text.ts';
import { isClearlyMarkdown } from './markdown-signs.ts';
import { $insertWithLinks, $linkSelection, $pasteRows, cellsOfRows } from './paste-plain.ts';
import { isSheet, readRows } from './tab-separated.ts';

/** The images that markup can name. It starts at once, because a `blob:` address may not outlive its event. */
async function captureResources(html: string, files: readonly File[]): Promise<Map<string, Uint8Array>> {
  const capture = async (name: string, bytes: Promise<ArrayBuffer>): Promise<[string, Uint8Array]> => [
    name,
    new Uint8Array(await bytes),
  ];
  const blobs = new Set(html.match(/(?<=(src|srcset)=["'])blob:[^"'\s]+/g));
  const results = await Promise.allSettled([
    ...[...blobs].map((address) => capture(address, captureBytes(address)!)),
    ...files.map((file) => capture(`file:///${file.name}`, file.arrayBuffer())),
  ]);
  return new Map(results.flatMap((result) => (result.status === 'fulfilled' ? [result.value] : [])));
}

/** WebKit hands over a pasted image as markup that holds nothing else. */
const LONE_IMAGE = /^\s*(?:<meta[^<>]*>\s*)?<img\s[^<>]*src=["']blob:[^<>]*>\s*$/;

/** Markup this short is read sooner than a worker starts, and so lands before the next key. */
const QUICK_BYTES = 256 * 1024;

const isOwnMarkup = (markup: string): boolean => markup.includes('<div data-glyphsync=');

export class Transfers {
  readonly #editor: LexicalEditor;
  readonly #binding: Binding;
  readonly #glyphs: GlyphStore;

  constructor(editor: LexicalEditor, binding: Binding, glyphs: GlyphStore) {
    this.#editor = editor;
    this.#binding = binding;
    this.#glyphs = glyphs;
  }

  /** `isLiteral` is for pasting without formatting. */
  $insert(data: DataTransfer, isLiteral: boolean): void {
    const binding = this.#binding;
    const plain = data.getData('text/plain') || data.getData('text/uri-list');
    const [html, files] = [data.getData('text/html'), [...data.files]];
    // Office programs add a picture of the selection. A copied image has no text but its name or its place.
    const hasWords = /[^\s\ufffc]/.test(plain) && plain !== files[0]?.name && !/^(file|blob):/.test(plain);
    const isImage = html.includes('<img') && !html.includes('<table') && urlOf(plain) !== undefined;
    if (files.length > 0 && (!hasWords || isImage) && !/<picture|<table/.test(html)) return this.insertFiles(files);
    if (!hasWords && LONE_IMAGE.test(html))
      return insertImages(
        this.#editor,
        this.#glyphs,
        captureImages(new DOMParser().parseFromString(html, 'text/html').body),
      );

    if (plain && (isLiteral || $getBlockType() === 'code')) {
      if (!$pasteRows(binding, plain)) $insertPlainText(binding, plain);
      return;
    }
    if ($linkSelection(binding, plain)) return;
    const language = statedLanguage(data);
    const format = ['html', 'rtf'].find((name) => data.getData(`text/${name}`));
    const isBareAddress = urlOf(plain) && !isOwnMarkup(html) && !/<(a|img|table)\s/.test(html);
    if (format && !isBareAddress && language !== 'markdown')
      this.#insertMarkup(format, data.getData(`text/${format}`), { plain, files, language });
    else if (plain) this.#$insertPlain(plain);
  }

  insertFiles(files: readonly File[]): void {
    // Browsers give a HEIC file no type.
    const images = files.filter(({ type, name }) => type.startsWith('image/') || /\.hei[cf]$/i.test(name));
    if (images.length > 0) this.#editor.dispatchCommand(INSERT_IMAGES_COMMAND, images);
    let previous: Promise<unknown> = Promise.resolve();
    for (const file of files.filter((other) => !images.includes(other))) {
      const inserted = previous.then(async () =>
        this.#insertImported(await this.#read(new Uint8Array(await file.arrayBuffer()), { fileName: file.name })),
      );
      reportFailure(this.#editor, inserted, file.name);
      previous = Promise.allSettled([inserted]);
    }
  }

  #$insertPlain(plain: string): void {
    if ($pasteRows(this.#binding, plain)) return;
    const rows = plain.includes('\t') ? readRows(plain) : [];
    if (isSheet(rows)) this.#insertParagraphs(tableOf(cellsOfRows(rows)));
    // A cell holds no headings or lists, so their marks would be lost.
    else if (isClearlyMarkdown(plain) && !($selectedArea() && /^\s*([#>*+-]+|\d+[.)]) /m.test(plain)))
      this.#insertMarkup('markdown', plain, { plain });
    else $insertWithLinks(this.#binding, plain);
  }

  #insertMarkup(format: string, markup: string, beside: { plain: string; files?: File[]; language?: string }): void {
    const { plain, files = [], language } = beside;
    const insertPlain = (): void => this.#editor.update(() => $insertPlainText(this.#binding, plain));
    const insert = async (): Promise<void> => {
      const resources = await captureResources(markup, files);
      const options = { format, charset: 'utf-8', resources };
      const imported = await this.#read(new TextEncoder().encode(markup), options);
      const { paragraphs, glyphs, length, string } = imported.text;
      const cells = cellsOf(paragraphs);
      // One cell of a spreadsheet is only its text.
      if (cells?.flat().length === 1)
        this.#insertImported({ ...imported, text: new AttributedText(cells.flat(2).map(outsideCell), glyphs) });
      else if (length === 0 && plain) insertPlain();
      else if (format !== 'markdown' && !isOwnMarkup(markup) && isThemedCode(imported.text, markup))
        this.#insertParagraphs(
          codeBlock(plain || string, language ?? paragraphStyle(paragraphs[0]!.attributes).language),
        );
      else this.#insertImported(imported);
    };
    const fallBack = (error: Error): void => {
      if (!plain) throw error;
      insertPlain();
      notify(this.#editor, { level: 'warning', message: `Pasted without its formatting. ${error.message}` });
    };
    reportFailure(this.#editor, insert().catch(fallBack));
  }

  #read(bytes: Uint8Array, options: ReadOptions): Promise<ReadFile> {
    const records = [...glyphRecords(this.#binding.doc)].map(
      ([hash, record]) => [hash, toGlyphRecord(record)] as const,
    );
    const all = { ...options, glyphs: new Map(records) };
    const isQuick = options.fileName === undefined && bytes.length < QUICK_BYTES;
    return isQuick ? importText(bytes, { ...all, scalePicture }) : readFile(bytes, all);
  }

  #insertImported({ text, warnings }: ReadFile): void {
    if (text.length > 0 || text.paragraphs[0]!.attributes.block)
      this.#editor.dispatchCommand(INSERT_TEXT_COMMAND, text);
    for (const { message } of warnings) notify(this.#editor, { level: 'warning', message });
  }

  #insertParagraphs(paragraphs: readonly Paragraph[]): void {
    this.#editor.dispatchCommand(INSERT_TEXT_COMMAND, new AttributedText(paragraphs));
  }
}
