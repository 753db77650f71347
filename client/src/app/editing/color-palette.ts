import type { LexicalEditor } from 'lexical';
import { SET_ATTRIBUTES_COMMAND } from '../../editor/index.ts';
import { useArrowKeys } from '../ui/arrow-keys.ts';
import { button, swatch } from '../ui/controls.ts';
import { h } from '../ui/element.ts';
import { openPopover } from '../ui/popover.ts';

const PALETTES = {
  color: {
    label: 'Text colour',
    colors: {
      Grey: '#6b7080',
      Red: '#cf2a38',
      Orange: '#b85400',
      Green: '#187d40',
      Teal: '#087a87',
      Blue: '#2560d8',
      Violet: '#7442db',
      Pink: '#c02683',
    },
  },
  backgroundColor: {
    label: 'Highlight',
    colors: {
      Yellow: '#fff0a0',
      Red: '#ffd6d6',
      Orange: '#ffdfba',
      Green: '#cdf2d4',
      Teal: '#c6f0f0',
      Blue: '#d3e4ff',
      Violet: '#e5dbff',
      Pink: '#ffd9ef',
    },
  },
};

export function openPalette(
  editor: LexicalEditor,
  anchor: HTMLElement,
  attribute: keyof typeof PALETTES,
  current: string | undefined,
  { label = PALETTES[attribute].label, apply }: { label?: string; apply?: (color: string | null) => void } = {},
): void {
  const { colors } = PALETTES[attribute];
  function choose(color: string | null): void {
    close();
    editor.focus();
    if (apply) apply(color);
    else editor.dispatchCommand(SET_ATTRIBUTES_COMMAND, { [attribute]: color });
  }
  const swatches = Object.entries(colors).map(([name, color]) =>
    swatch(color, name, color === current, () => choose(color)),
  );
  const custom = h('input', {
    type: 'color',
    ariaLabel: 'Another colour',
    title: 'Another colour',
    onchange: () => choose(custom.value),
  });
  if (current && /^#[\da-f]{6}$/i.test(current)) custom.value = current;
  const grid = h('div', { className: 'swatches' }, ...swatches);
  useArrowKeys(grid);
  const { close } = openPopover(
    { anchor, label, className: 'panel' },
    grid,
    h(
      'div',
      { className: 'palette-foot' },
      button('None', () => choose(null)),
      custom,
    ),
  );
}
