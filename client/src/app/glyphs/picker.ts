import type { LexicalEditor } from 'lexical';
import { INSERT_GLYPH_COMMAND } from '../../editor/index.ts';
import type { Session } from '../../session/index.ts';
import { useArrowKeys } from '../ui/arrow-keys.ts';
import { button } from '../ui/controls.ts';
import { fill, h } from '../ui/element.ts';
import { openPopover } from '../ui/popover.ts';
import { attempt } from '../ui/toast.ts';
import { IMAGE_FILES } from './image-files.ts';
import { type Choice, loadLibrary, searchLibrary, take, thumbnail } from './library.ts';
import { describeUpload } from './upload-dialog.ts';

export async function openGlyphPicker(editor: LexicalEditor, session: Session, anchor: HTMLElement): Promise<void> {
  const library = await loadLibrary(session);
  let shown = new AbortController();

  const search = h('input', { type: 'text', ariaLabel: 'Search glyphs', placeholder: 'Search glyphs', oninput: draw });
  const groups = h('div', { className: 'picker-groups' });
  const refreshKeys = useArrowKeys(groups);
  const caption = h('span', { ariaHidden: 'true' }, 'Type : in the text to search');
  const file = h('input', { type: 'file', name: 'glyph-file', accept: IMAGE_FILES, hidden: true, onchange: upload });

  async function insert(choice: Choice | undefined): Promise<void> {
    editor.focus();
    if (choice) editor.dispatchCommand(INSERT_GLYPH_COMMAND, { hash: await take(session, choice) });
  }

  function upload(): void {
    const chosen = file.files?.[0];
    if (!chosen) return;
    close();
    attempt(async () => insert(await describeUpload(session, chosen)));
  }

  function tile(choice: Choice): HTMLElement {
    const explain = (): void => fill(caption, choice.shortcode ? `:${choice.shortcode}:` : choice.description);
    function onclick(): void {
      close();
      attempt(() => insert(choice));
    }
    const label = { ariaLabel: choice.description, title: choice.description };
    return h(
      'button',
      { className: 'quiet', ...label, onclick, onfocus: explain, onpointerenter: explain },
      thumbnail(choice, shown.signal),
    );
  }

  function draw(): void {
    shown.abort();
    shown = new AbortController();
    const offered = search.value.trim() ? { Found: searchLibrary(library, search.value) } : library;
    const sections = Object.entries(offered)
      .filter(([, choices]) => choices.length > 0)
      .map(([title, choices]) =>
        h(
          'div',
          { role: 'group', ariaLabel: title },
          h('h3', {}, title),
          h('div', { className: 'picker-grid' }, ...choices.map(tile)),
        ),
      );
    fill(
      groups,
      ...sections,
      sections.length === 0 && h('p', { className: 'empty', role: 'status' }, 'No glyph matches.'),
    );
    refreshKeys();
  }

  search.addEventListener('keydown', (event) => {
    if (event.isComposing || (event.key !== 'Enter' && event.key !== 'ArrowDown')) return;
    event.preventDefault();
    groups.querySelector('button')?.[event.key === 'Enter' ? 'click' : 'focus']();
  });

  draw();
  const { close } = openPopover(
    { anchor, label: 'Glyphs', className: 'panel picker', onClose: () => shown.abort() },
    search,
    groups,
    h(
      'p',
      { className: 'note' },
      'To add a Genmoji, copy it from Notes or TextEdit and paste it in the text, or drop its file there.',
    ),
    h(
      'div',
      { className: 'picker-foot' },
      caption,
      button('Upload…', () => file.click()),
      file,
    ),
  );
}
