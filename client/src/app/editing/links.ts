import { characterStyle } from '@glyphsync/protocol/text';
import { $createLinkNode, $isLinkNode, type LinkNode, TOGGLE_LINK_COMMAND } from '@lexical/link';
import { $createTextNode, $getSelection, $isRangeSelection, $isTextNode, type LexicalEditor } from 'lexical';
import { Pencil, Unlink } from 'lucide';
import { showsAddress } from '../../editor/links/addresses.ts';
import { button, field, form, iconButton, submitButton } from '../ui/controls.ts';
import { h } from '../ui/element.ts';
import { removeHighlight } from '../ui/highlights.ts';
import { openPopover, placeBeside } from '../ui/popover.ts';
import { onViewChange, visibleBox } from '../ui/viewport.ts';
import { $readFormatState, $selectedPath } from './format-state.ts';

/** Completes what people type, such as `example.com`. Nothing for an address that would run a script. */
export function linkFor(typed: string): string | undefined {
  const address = typed.trim();
  if (!characterStyle({ link: address }).link) return undefined;
  if (/^([/#?.]|[a-z][a-z\d+.-]*:(?!\d+(\/|$)))|^tel:/i.test(address)) return address;
  return /^[^\s@/]+@[^\s@/]+$/.test(address) ? `mailto:${address}` : `https://${address}`;
}

/** A link that shows its address must not go on showing the old one. */
function $isAllOfAnAddress(link: LinkNode): boolean {
  const [text, selected] = [link.getTextContent(), $getSelection()?.getTextContent()];
  return showsAddress(text, link.getURL()) && (selected === '' || selected === text);
}

function setLink(editor: LexicalEditor, url: string | null, label = ''): void {
  editor.focus();
  editor.update(() => {
    const selection = $getSelection();
    const link = $selectedPath().find($isLinkNode);
    if (url !== null && link && $isAllOfAnAddress(link)) {
      const first = link.getFirstChild();
      const text = $createTextNode(label).setFormat($isTextNode(first) ? first.getFormat() : 0);
      link.setURL(url).splice(0, link.getChildrenSize(), [text]);
      text.selectEnd();
    } else if (url === null || !$isRangeSelection(selection) || !selection.isCollapsed()) {
      editor.dispatchCommand(TOGGLE_LINK_COMMAND, url);
    } else if (link) link.setURL(url);
    else selection.insertNodes([$createLinkNode(url).append($createTextNode(label))]);
  });
}

/** Where the selection is drawn. A caret in an empty line has no box of its own, so its line stands in. */
function selectedRange(root: HTMLElement): Range | undefined {
  const selection = getSelection();
  if (!selection?.rangeCount || !root.contains(selection.anchorNode)) return undefined;
  const range = selection.getRangeAt(0).cloneRange();
  if (range.getClientRects().length === 0) range.selectNode(range.startContainer);
  return range;
}

export function editLink(editor: LexicalEditor, opener?: HTMLElement): void {
  const { link } = editor.read($readFormatState);
  const range = selectedRange(editor.getRootElement()!);
  const address = h('input', {
    value: link ?? '',
    inputMode: 'url',
    required: true,
    autocapitalize: 'off',
    spellcheck: false,
  });
  address.addEventListener('input', () =>
    address.setCustomValidity(linkFor(address.value) ? '' : 'Enter a web or email address.'),
  );
  function apply(url: string | null): void {
    close();
    setLink(editor, url, address.value.trim());
  }
  const editorForm = form(
    () => apply(linkFor(address.value) ?? null),
    field('Address', address),
    submitButton('Apply'),
    link !== undefined && button('Remove', () => apply(null)),
  );
  editorForm.className = 'inline-form';
  // The browser's own selection moves into the field.
  if (range) CSS.highlights.set('held-selection', new Highlight(range));
  const onClose = (): void => removeHighlight('held-selection');
  const anchor = range ?? opener ?? editor.getRootElement()!;
  const { close } = openPopover({ anchor, label: 'Link', className: 'panel link-form', onClose }, editorForm);
  address.select();
}

/** Shows where a link leads while the caret is in it, since a click on it only places the caret. */
export function linkCard(editor: LexicalEditor): HTMLElement {
  const target = h('a', { target: '_blank', rel: 'noopener noreferrer' });
  const card = h(
    'div',
    { className: 'popover link-card', hidden: true, onmousedown: (event) => event.preventDefault() },
    target,
    iconButton(Pencil, 'Edit link', () => editLink(editor)),
    iconButton(Unlink, 'Remove link', () => setLink(editor, null)),
  );

  function update(): void {
    const found = editor.getEditorState().read(() => {
      const link = $getSelection()?.isCollapsed() ? $selectedPath().find($isLinkNode) : undefined;
      return (
        link && { url: characterStyle({ link: link.getURL() }).link, element: editor.getElementByKey(link.getKey()) }
      );
    });
    const focused = document.activeElement;
    const isInUse = focused === editor.getRootElement() || card.contains(focused);
    card.hidden = !(found?.url && found.element && isInUse && editor.isEditable());
    if (card.hidden) return;
    target.href = target.textContent = found!.url!;
    const [link, view] = [found!.element!.getBoundingClientRect(), visibleBox()];
    card.style.visibility = link.bottom < view.top || link.top > view.bottom ? 'hidden' : '';
    placeBeside(card, link);
  }

  editor.registerUpdateListener(update);
  addEventListener('focusin', update);
  onViewChange(() => card.hidden || update());
  return card;
}
