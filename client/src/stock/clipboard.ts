// The app's own clipboard code stays in charge. This adds what it cannot know: that a glyph's image travels with it.
import { plainText } from '@glyphsync/protocol/formats';
import { attributed, isGlyphHash, OBJECT_CHARACTER, toGlyphRecord } from '@glyphsync/protocol/text';
import { $insertDataTransferForRichText } from '@lexical/clipboard';
import {
  $getRoot,
  $getSelection,
  COMMAND_PRIORITY_LOW,
  type LexicalEditor,
  mergeRegister,
  PASTE_COMMAND,
  PASTE_TAG,
  type TextNode,
} from 'lexical';
import type { GlyphReference } from '../editor/commands.ts';
import { captureBytes } from '../editor/glyphs/apple-input.ts';
import { $createGlyphNode, $isGlyphNode } from '../editor/glyphs/glyph-node.ts';
import { $insertionPoint } from '../editor/glyphs/insert-glyph.ts';
import { reportFailure } from '../editor/notices.ts';
import type { GlyphStore } from '../session/glyph-store.ts';

const GLYPH_ELEMENTS = '[data-glyph], source[type="image/x-apple-adaptive-glyph"] ~ img';

/** Holds a glyph's place while the app's HTML import runs. Its number counts the pasted glyphs. */
const PLACE_MARK = /\ufffc(\d+)\ufffc/;

const parseHtml = (html: string): HTMLElement => new DOMParser().parseFromString(html, 'text/html').body;

/** Adds the element's image to the document. The bytes are asked for at once, as a `blob:` address does not last. */
async function adoptImage(element: HTMLElement, glyphs: GlyphStore): Promise<GlyphReference> {
  const original = element.closest('picture')?.querySelector('source')?.getAttribute('srcset');
  const bytes = await (captureBytes(original) ?? captureBytes(element.getAttribute('src')));
  const record = toGlyphRecord(JSON.parse(element.dataset.record ?? '{}'));
  const contentDescription = record.contentDescription || element.getAttribute('alt') || undefined;
  const hash = bytes
    ? await glyphs.add(new Uint8Array(bytes), { ...record, contentDescription })
    : element.dataset.glyph;
  if (!isGlyphHash(hash)) throw new Error('The clipboard names an image but does not hold it.');
  const { width, height } = element.style;
  return width.endsWith('pt') ? { hash, width: parseFloat(width), height: parseFloat(height) } : { hash };
}

function $replaceMarks(text: TextNode | undefined, references: readonly (GlyphReference | undefined)[]): void {
  for (let match; text && (match = PLACE_MARK.exec(text.getTextContent()));) {
    const pieces: TextNode[] = text.splitText(match.index, match.index + match[0].length);
    const [mark, rest] = pieces.slice(match.index > 0 ? 1 : 0) as [TextNode, TextNode?];
    const reference = references[Number(match[1])];
    if (reference) mark.insertAfter($createGlyphNode(reference).setFormat(mark.getFormat()).setStyle(mark.getStyle()));
    const endsSelection = !rest && $insertionPoint().anchor.key === mark.getKey();
    if (reference && endsSelection) mark.getNextSibling()!.selectNext(0, 0);
    mark.remove();
    text = rest;
  }
}

function pasteWithGlyphs(editor: LexicalEditor, glyphs: GlyphStore, clipboard: DataTransfer): boolean {
  const html = clipboard.getData('text/html');
  const body = /data-glyph|x-apple-adaptive-glyph/.test(html) ? parseHtml(html) : undefined;
  const elements = [...(body?.querySelectorAll<HTMLElement>(GLYPH_ELEMENTS) ?? [])];
  if (!body || elements.length === 0) return false;

  const adopted = elements.map((element, index) => {
    const reference = adoptImage(element, glyphs);
    reportFailure(editor, reference);
    (element.closest('picture') ?? element).replaceWith(`${OBJECT_CHARACTER}${index}${OBJECT_CHARACTER}`);
    return reference.catch(() => undefined);
  });
  // The event's own data is gone once it has been handled.
  const data = new DataTransfer();
  for (const type of clipboard.types) data.setData(type, clipboard.getData(type));
  data.setData('text/html', body.innerHTML);

  const $insert = (references: readonly (GlyphReference | undefined)[]): void => {
    $insertDataTransferForRichText(data, $insertionPoint());
    for (const text of $getRoot().getAllTextNodes()) $replaceMarks(text, references);
  };
  void Promise.all(adopted).then((references) => editor.update(() => $insert(references), { tag: PASTE_TAG }));
  return true;
}

/** Lexical has written U+FFFC for each glyph, in the order in which its HTML names them. */
function describeGlyphs(glyphs: GlyphStore, { clipboardData }: ClipboardEvent): void {
  const plain = clipboardData?.getData('text/plain');
  if (!clipboardData || !plain?.includes(OBJECT_CHARACTER)) return;
  const elements = [...parseHtml(clipboardData.getData('text/html')).querySelectorAll<HTMLElement>('[data-glyph]')];
  const label = (): string => {
    const hash = elements.shift()?.dataset.glyph;
    return isGlyphHash(hash) ? plainText(attributed.glyph({ hash, glyph: toGlyphRecord(glyphs.peek(hash)) })) : '';
  };
  clipboardData.setData('text/plain', plain.replaceAll(OBJECT_CHARACTER, label));
}

export function registerStockClipboard(editor: LexicalEditor, glyphs: GlyphStore): () => void {
  // A copy event cannot wait, so an original is fetched as soon as it is selected.
  let selected = new Set<string>();
  function $loadSelected(): void {
    const selection = $getSelection();
    const nodes = selection && !selection.isCollapsed() ? selection.getNodes() : [];
    const hashes = new Set(nodes.filter($isGlyphNode).map((node) => node.getReference().hash));
    for (const hash of hashes) if (!selected.has(hash)) void glyphs.load(hash);
    selected = hashes;
  }

  return mergeRegister(
    editor.registerUpdateListener(({ editorState }) => editorState.read($loadSelected, { editor })),
    editor.registerCommand(
      PASTE_COMMAND,
      (event) => {
        const data = 'clipboardData' in event && event.clipboardData;
        if (!data || !pasteWithGlyphs(editor, glyphs, data)) return false;
        event.preventDefault();
        return true;
      },
      COMMAND_PRIORITY_LOW,
    ),
    editor.registerRootListener((root) => {
      if (!root) return undefined;
      const listening = new AbortController();
      // On the document, so as to run after Lexical's own listener.
      for (const type of ['copy', 'cut'] as const) {
        const onCopy = (event: ClipboardEvent): void => {
          if (event.composedPath().includes(root)) describeGlyphs(glyphs, event);
        };
        root.ownerDocument.addEventListener(type, onCopy, { signal: listening.signal });
      }
      return () => listening.abort();
    }),
  );
}
