// What the view's tests reach as `window.kit`.
import { attributed, AttributedText } from '@glyphsync/protocol/text';
import { TextView } from '../../../client/src/view/index.ts';

const HASH = 'a'.repeat(64);
const record = { contentIdentifier: '', contentDescription: 'a blue dot', contentType: 'image/png', byteLength: 0 };

const canvas = new OffscreenCanvas(64, 64).getContext('2d');
canvas.fillStyle = 'blue';
canvas.arc(32, 32, 30, 0, 7);
canvas.fill();
const png = await canvas.canvas.convertToBlob();
const imageContent = new Uint8Array(await png.arrayBuffer());

/** A source of images whose one image arrives when the test says so. */
function manualSource() {
  const listeners = new Set();
  return {
    listeners,
    watch(_hash, _size, listener) {
      listeners.add(listener);
      listener({ record, url: undefined });
      return () => listeners.delete(listener);
    },
    deliver() {
      const url = URL.createObjectURL(png);
      for (const listener of listeners) listener({ record, url });
    },
  };
}

const root = document.getElementById('root');
root.style.cssText = 'width: 600px; font: 20px/1.5 sans-serif';

window.kit = {
  attributed,
  AttributedText,
  TextView,
  root,
  manualSource,
  s: (attributes) => attributed.style(attributes),
  dot: attributed.glyph({ hash: HASH, glyph: { ...record, imageContent } }),
  dotWithoutBytes: attributed.glyph({ hash: HASH, glyph: record }),
  damagedDot: attributed.glyph({ hash: HASH, glyph: { ...record, imageContent: imageContent.slice(0, 30) } }),
  show: (text, options) => void (window.view = new TextView(root, text, options)),
  /** Makes the view exactly this many characters wide. */
  columns: (count) => void (root.style.cssText = `font: 20px/1.5 monospace; width: ${count + 0.3}ch`),
};
