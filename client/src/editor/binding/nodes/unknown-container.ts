import { $getDocument, ElementNode, type LexicalNode } from 'lexical';

/** Stands in for a container whose class this editor lacks, or for one of its slots. */
export class UnknownContainerNode extends ElementNode {
  override $config() {
    return this.config('glyphsync-container', { extends: ElementNode });
  }

  override createDOM(): HTMLElement {
    const element = $getDocument().createElement('div');
    element.toggleAttribute('data-unknown-container', true);
    return element;
  }

  override updateDOM(): boolean {
    return false;
  }

  override isShadowRoot(): boolean {
    return true;
  }

  override canBeEmpty(): boolean {
    return false;
  }
}

export const $isUnknownContainer = (node: LexicalNode): node is UnknownContainerNode =>
  node instanceof UnknownContainerNode;
