// Containers are runs of neighbouring paragraphs, and inline elements runs of spans. This gives them their nested shape.
import { sameValue } from './attributes.ts';
import { BLOCK_NODE, INLINE_NODE } from './node-names.ts';
import {
  fieldsIn,
  hasNodeAttributes,
  nodeAt,
  type PathName,
  pathOf,
  type Step,
  type StoredNode,
  wrappersOf,
} from './nodes.ts';
import type { Paragraph, Span } from './paragraph.ts';
import { characterStyle } from './styles.ts';

/** Neighbouring paragraphs that are in no further container, by their indices, or a container. */
export type Nested = number[] | Container;

export interface Container {
  readonly node: StoredNode;
  /** Its slots, its own text and its children, in the order of the document. */
  readonly parts: readonly { readonly slot?: string; readonly own?: true; readonly content: readonly Nested[] }[];
}

/** Cuts a list wherever an item does not belong with the first of its run. */
export function runsOf<T>(items: readonly T[], belongs: (first: T, next: T) => boolean): T[][] {
  const runs: T[][] = [];
  for (const item of items) {
    const last = runs.at(-1);
    if (last && belongs(last[0]!, item)) last.push(item);
    else runs.push([item]);
  }
  return runs;
}

/** Groups the paragraphs at `indices` by the containers that the attribute `name` lists. */
export function nestParagraphs(paragraphs: readonly Paragraph[], indices: number[], name: PathName): Nested[] {
  if (!indices.some((index) => name in paragraphs[index]!.attributes)) return [indices];
  type Entry = { readonly index: number; readonly path: readonly Step[] };
  const nest = (entries: readonly Entry[], depth: number): Nested[] =>
    runsOf(entries, (a, b) => a.path[depth]?.id === b.path[depth]?.id).map((run) => {
      const step = run[0]!.path[depth];
      if (!step) return run.map(({ index }) => index);
      const inside = run.map(({ index }) => paragraphs[index]!);
      const placeOf = ({ path }: Entry): Pick<Step, 'slot' | 'own'> => {
        const { slot, own } = path[depth]!;
        return typeof slot === 'string' ? { slot } : own === true ? { own } : {};
      };
      return {
        node: { type: step.type, id: step.id, fields: fieldsIn(inside, BLOCK_NODE, step.id) },
        parts: runsOf(run, (a, b) => sameValue(placeOf(a), placeOf(b))).map((part) => ({
          ...placeOf(part[0]!),
          content: nest(part, depth + 1),
        })),
      };
    });
  return nest(
    indices.map((index) => ({ index, path: pathOf(paragraphs[index]!.attributes, name) })),
    0,
  );
}

/** An inline element. Of two that overlap, the inner one comes in pieces. */
export interface InlineElement<Leaf> {
  readonly node: StoredNode;
  /** Only for a link. */
  readonly url: string | undefined;
  readonly depth: number;
  readonly children: readonly (Leaf | InlineElement<Leaf>)[];
}

interface Layer {
  readonly type?: string;
  readonly id: string;
  readonly depth: number;
  readonly url?: string;
  /** Neighbours with the same key are in one element. */
  readonly key: string;
}

function layersOf(span: Pick<Span, 'attributes'>): Layer[] {
  const url = 'link' in span.attributes ? characterStyle(span.attributes).link : undefined;
  if (!hasNodeAttributes(span.attributes))
    return url === undefined ? [] : [{ id: 'link', depth: 0, url, key: ` ${url}` }];
  const wrappers = wrappersOf(span.attributes);
  const layers: Layer[] = wrappers.map((wrapper) => ({ ...wrapper, key: wrapper.id }));
  if (url === undefined) return layers;
  const { type, fields } = nodeAt([span], INLINE_NODE, 'link');
  const details = Object.keys(fields)
    .sort()
    .map((name) => JSON.stringify([name, fields[name]]));
  const link = { type, id: 'link', depth: 0, url, key: `${type ?? ''}${details.join('')} ${url}` };
  return layers.toSpliced(wrappers.filter(({ inLink }) => !inLink).length, 0, link);
}

/** Groups spans by the links and other inline elements around them. */
export function nestSpans<Leaf extends Pick<Span, 'attributes'>>(
  spans: readonly Leaf[],
): readonly (Leaf | InlineElement<Leaf>)[] {
  if (!spans.some(({ attributes }) => 'link' in attributes || hasNodeAttributes(attributes))) return spans;
  type Entry = { readonly span: Leaf; readonly layers: readonly Layer[] };
  const nest = (entries: readonly Entry[], level: number): (Leaf | InlineElement<Leaf>)[] =>
    runsOf(entries, (a, b) => a.layers[level]?.key === b.layers[level]?.key).flatMap(
      (run): (Leaf | InlineElement<Leaf>)[] => {
        const [layer, inside] = [run[0]!.layers[level], run.map(({ span }) => span)];
        if (!layer) return inside;
        const { type, id, url, depth } = layer;
        const node = { type, id, fields: fieldsIn(inside, INLINE_NODE, id) };
        return [{ node, url, depth, children: nest(run, level + 1) }];
      },
    );
  return nest(
    spans.map((span) => ({ span, layers: layersOf(span) })),
    0,
  );
}
