import { type Block, groupBlocks } from '@glyphsync/protocol/formats';
import { type AttributedText, type AttributeValue, sameValue } from '@glyphsync/protocol/text';
import { countLines } from './count-lines.ts';
import { type Decorate, drawBlock, type GlyphSlot } from './draw.ts';
import { GLYPH_CSS } from './glyph-element.ts';
import { adoptStyles } from './style-sheet.ts';
import { applyTheme, type TextViewTheme, VIEW_CSS } from './theme.ts';
import { truncate, type Truncation } from './truncate.ts';
import { type GlyphSource, ViewImages } from './view-images.ts';

export interface TextViewOptions {
  /** Without one, the view shows the bytes that the text holds, and a description for those it cannot decode. */
  readonly glyphs?: GlyphSource;
  readonly theme?: TextViewTheme;
  /** The most lines to show, over all paragraphs. */
  readonly lineLimit?: number;
  /** `tail` unless given. */
  readonly truncation?: Truncation;
  /** Draws custom attributes. With a line limit it is also called for trial layouts, so it should only style. */
  readonly decorate?: Decorate;
}

interface DrawnBlock {
  readonly block: Block;
  readonly element: HTMLElement;
  readonly slots: readonly GlyphSlot[];
}

function checkOptions({ lineLimit, truncation = 'tail' }: TextViewOptions): void {
  if (lineLimit !== undefined && !(Number.isInteger(lineLimit) && lineLimit > 0)) {
    throw new RangeError(`lineLimit must be a whole number from 1, not ${lineLimit}`);
  }
  if (!['head', 'middle', 'tail'].includes(truncation)) {
    throw new RangeError(`truncation must be "head", "middle" or "tail", not "${truncation}"`);
  }
}

/** Shows an `AttributedText` as ordinary, selectable DOM, with no editor. */
export class TextView {
  readonly element: HTMLElement;
  #text: AttributedText;
  #options: TextViewOptions = {};
  #truncated = false;
  #drawn: DrawnBlock[] = [];
  readonly #images = new ViewImages();
  #stopRefitting: (() => void) | undefined;
  #destroyed = false;

  /** Appends the view to `parent`. */
  constructor(parent: Element | ShadowRoot, text: AttributedText, options: TextViewOptions = {}) {
    checkOptions(options);
    this.element = parent.appendChild(parent.ownerDocument.createElement('div'));
    this.element.className = 'glyphsync-view';
    this.#text = text;
    this.update(text, options);
  }

  /** Whether the line limit is hiding some of the text. */
  get truncated(): boolean {
    return this.#truncated;
  }

  /** Shows another text, with any options that are given changed. A selection outside the change stays. */
  update(text: AttributedText, changes: TextViewOptions = {}): void {
    if (this.#destroyed) throw new Error('This TextView has been destroyed');
    const options = { ...this.#options, ...changes };
    checkOptions(options);
    applyTheme(this.element, this.#options.theme, options.theme);
    if (options.decorate !== this.#options.decorate) {
      for (const { element } of this.#drawn.splice(0)) element.remove();
    }
    this.#text = text;
    this.#options = options;
    this.#layOut();
  }

  /** Removes the view, and releases its images, observers and listeners. */
  destroy(): void {
    this.#destroyed = true;
    this.#stopRefitting?.();
    this.#images.clear();
    this.element.remove();
  }

  #layOut(): void {
    const { lineLimit, truncation = 'tail', glyphs } = this.#options;
    adoptStyles(this.element, GLYPH_CSS);
    adoptStyles(this.element, VIEW_CSS);
    const fits = (candidate: AttributedText): boolean => {
      this.#draw(candidate);
      return countLines(this.element) <= lineLimit!;
    };
    const shown = lineLimit === undefined ? this.#text : truncate(this.#text, truncation, fits);
    this.#truncated = shown !== this.#text;
    this.#draw(shown);
    this.#images.fill(
      this.#drawn.flatMap(({ slots }) => slots),
      this.#text.glyphs,
      glyphs,
    );
    this.#stopRefitting?.();
    this.#stopRefitting = lineLimit === undefined ? undefined : whenLinesMayMove(this.element, () => this.#layOut());
  }

  /** Redraws the blocks between the first and the last that differ. */
  #draw(text: AttributedText): void {
    const blocks = groupBlocks(text.paragraphs);
    const drawn = this.#drawn;
    const isDrawn = (index: number): boolean =>
      sameValue(drawn.at(index)!.block as unknown as AttributeValue, blocks.at(index) as unknown as AttributeValue);
    const shared = Math.min(drawn.length, blocks.length);
    let before = 0;
    let after = 0;
    while (before < shared && isDrawn(before)) before++;
    while (before + after < shared && isDrawn(-1 - after)) after++;

    const following = drawn.slice(drawn.length - after);
    for (const { element } of drawn.slice(before, drawn.length - after)) element.remove();
    const fresh = blocks.slice(before, blocks.length - after).map((block) => {
      const slots: GlyphSlot[] = [];
      const drawing = { document: this.element.ownerDocument, decorate: this.#options.decorate, slots };
      const element = this.element.insertBefore(drawBlock(drawing, block), following[0]?.element ?? null);
      return { block, element, slots };
    });
    this.#drawn = [...drawn.slice(0, before), ...fresh, ...following];
  }
}

/** Calls `listener` after the element's size has changed from what it is now, or a font has loaded. */
function whenLinesMayMove(element: HTMLElement, listener: () => void): () => void {
  const { offsetWidth, offsetHeight } = element;
  const { fonts } = element.ownerDocument;
  let frame = 0;
  // Resizing an element from inside its own observer is reported as an error, so the work waits for the next frame.
  const schedule = (): void => void (frame ||= requestAnimationFrame(listener));
  const observer = new ResizeObserver(() => {
    if (element.offsetWidth !== offsetWidth || element.offsetHeight !== offsetHeight) schedule();
  });
  observer.observe(element);
  fonts.addEventListener('loadingdone', schedule);
  return () => {
    observer.disconnect();
    fonts.removeEventListener('loadingdone', schedule);
    cancelAnimationFrame(frame);
  };
}
