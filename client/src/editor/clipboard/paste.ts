import { glyphRecords } from '@glyphsync/protocol/document';
import { formatNamed, type Imported, type ImportOptions, importText } from '@glyphsync/protocol/formats';
import { toGlyphRecord } from '@glyphsync/protocol/text';
import { caretFromPoint } from '@lexical/clipboard';
import { TOGGLE_LINK_COMMAND } from '@lexical/link';
import { DRAG_DROP_PASTE } from '@lexical/rich-text';
import {
  $createRangeSelection,
  $getSelection,
  $isRangeSelection,
  $setSelection,
  COMMAND_PRIORITY_EDITOR,
  COMMAND_PRIORITY_LOW,
  DRAGEND_COMMAND,
  DRAGSTART_COMMAND,
  DROP_COMMAND,
  type LexicalEditor,
  mergeRegister,
  PASTE_COMMAND,
} from 'lexical';
import type { GlyphStore } from '../../session/glyph-store.ts';
import type { Binding } from '../binding/binding.ts';
import { INSERT_IMAGES_COMMAND, INSERT_TEXT_COMMAND } from '../commands.ts';
import { $getBlockType } from '../editing/attributes.ts';
import { captureBytes } from '../glyphs/apple-input.ts';
import { notify, reportFailure } from '../notices.ts';
import { $insertAttributedText, $insertPlainText } from './insert-text.ts';

/** Starts at once, because a `blob:` address may not outlive its event. */
async function captureResources(html: string): Promise<Map<string, Uint8Array>> {
  const capture = async (address: string): Promise<[string, Uint8Array]> => [
    address,
    new Uint8Array(await captureBytes(address)!),
  ];
  const results = await Promise.allSettled(
    [...new Set(html.match(/(?<=(src|srcset)=["'])blob:[^"'\s]+/g))].map(capture),
  );
  return new Map(results.flatMap((result) => (result.status === 'fulfilled' ? [result.value] : [])));
}

function $selectAt(editor: LexicalEditor, { clientX, clientY }: DragEvent): void {
  const hit = caretFromPoint(clientX, clientY, editor.getRootElement());
  if (!hit) return;
  const selection = $createRangeSelection();
  const { node, offset } = hit;
  selection.applyDOMRange(
    new StaticRange({ startContainer: node, startOffset: offset, endContainer: node, endOffset: offset }),
  );
  $setSelection(selection);
}

/** Pasted and dropped content comes in through the format table, as an imported file does. */
export function registerPaste(editor: LexicalEditor, binding: Binding, glyphs: GlyphStore): () => void {
  function read(bytes: Uint8Array, options: ImportOptions): Promise<Imported> {
    const records = [...glyphRecords(binding.doc)].map(([hash, record]) => [hash, toGlyphRecord(record)] as const);
    return importText(bytes, { ...options, glyphs: new Map(records) });
  }

  function insert({ text, warnings }: Imported): void {
    if (text.length > 0 || text.paragraphs[0]!.attributes.block) editor.dispatchCommand(INSERT_TEXT_COMMAND, text);
    for (const { message } of warnings) notify(editor, { level: 'warning', message });
  }

  async function insertMarkup(format: string, markup: string, plain: string): Promise<void> {
    try {
      const options = { format: formatNamed(format), charset: 'utf-8', resources: await captureResources(markup) };
      const imported = await read(new TextEncoder().encode(markup), options);
      if (imported.text.length === 0 && plain) editor.update(() => $insertPlainText(binding, plain));
      else insert(imported);
    } catch (error) {
      if (!plain) throw error;
      editor.update(() => $insertPlainText(binding, plain));
      notify(editor, { level: 'warning', message: `Pasted without its formatting. ${(error as Error).message}` });
    }
  }

  function insertFiles(files: readonly File[]): boolean {
    // Browsers give a HEIC file no type.
    const images = files.filter(({ type, name }) => type.startsWith('image/') || /\.hei[cf]$/i.test(name));
    if (images.length > 0) editor.dispatchCommand(INSERT_IMAGES_COMMAND, images);
    let previous: Promise<unknown> = Promise.resolve();
    for (const file of files.filter((other) => !images.includes(other))) {
      const inserted = previous.then(async () =>
        insert(await read(new Uint8Array(await file.arrayBuffer()), { fileName: file.name })),
      );
      reportFailure(editor, inserted, file.name);
      previous = Promise.allSettled([inserted]);
    }
    return true;
  }

  function $insertTransfer(data: DataTransfer): void {
    const plain = data.getData('text/plain') || data.getData('text/uri-list');
    const selection = $getSelection();
    const isCode = $getBlockType() === 'code';
    // Office programs add a picture of the selection; a copied image has no text.
    if (
      data.files.length > 0 &&
      (!plain || plain === data.files[0]!.name) &&
      !data.getData('text/html').includes('<picture')
    ) {
      insertFiles([...data.files]);
    } else if (!isCode && $isRangeSelection(selection) && !selection.isCollapsed() && /^https?:\/\/\S+$/.test(plain)) {
      editor.dispatchCommand(TOGGLE_LINK_COMMAND, plain);
    } else {
      const format = isCode && plain ? undefined : ['html', 'rtf'].find((name) => data.getData(`text/${name}`));
      if (format) reportFailure(editor, insertMarkup(format, data.getData(`text/${format}`), plain));
      else if (plain) $insertPlainText(binding, plain);
    }
  }

  // Lexical moves text that is dragged within the editor.
  let isDraggingOwnText = false;
  return mergeRegister(
    editor.registerCommand(
      INSERT_TEXT_COMMAND,
      (text) => ($insertAttributedText(binding, glyphs, text), true),
      COMMAND_PRIORITY_EDITOR,
    ),
    editor.registerCommand(DRAG_DROP_PASTE, insertFiles, COMMAND_PRIORITY_LOW),
    editor.registerCommand(
      PASTE_COMMAND,
      (event) => {
        const data =
          'clipboardData' in event ? event.clipboardData : 'dataTransfer' in event ? event.dataTransfer : null;
        if (!data) return false;
        event.preventDefault();
        $insertTransfer(data);
        return true;
      },
      COMMAND_PRIORITY_LOW,
    ),
    editor.registerCommand(DRAGSTART_COMMAND, () => !(isDraggingOwnText = true), COMMAND_PRIORITY_LOW),
    editor.registerCommand(DRAGEND_COMMAND, () => (isDraggingOwnText = false), COMMAND_PRIORITY_LOW),
    editor.registerCommand(
      DROP_COMMAND,
      (event) => {
        const isMove = isDraggingOwnText;
        isDraggingOwnText = false;
        if (isMove || !event.dataTransfer) return false;
        event.preventDefault();
        $selectAt(editor, event);
        $insertTransfer(event.dataTransfer);
        return true;
      },
      COMMAND_PRIORITY_LOW,
    ),
  );
}
