// A document of another Yjs app. This page cannot show it, and an edit in our layout would be lost on that app.
import { describeRoots, foreignRoots } from '@glyphsync/protocol/foreign';
import type { Session } from '../../session/index.ts';
import { fill, h } from '../ui/element.ts';

export function showForeignDocument({ doc }: Session, parent: HTMLElement): void {
  const explanation =
    `Another app keeps this document, under ${describeRoots(foreignRoots(doc))}, so it cannot be shown or edited here. ` +
    'You can still export it as a Yjs update or a bundle.';
  fill(parent, h('p', { className: 'empty', role: 'status' }, explanation));
}
