import { type Container, type Nested, nestParagraphs, NO_FIELDS, type PathName } from '@glyphsync/protocol/text';
import {
  $create,
  $getSlot,
  $getSlotNames,
  $isElementNode,
  $isSlotHost,
  $removeSlot,
  $setSlot,
  type LexicalNode,
} from 'lexical';
import { $parentsOf, $setChildren } from '../children.ts';
import type { LineDrawing } from '../draw-lines.ts';
import { $memory } from './memory.ts';
import { $canBeContainer } from './roles.ts';
import { $show } from './show.ts';
import { $isUnknownContainer, UnknownContainerNode } from './unknown-container.ts';

/** Draws neighbouring paragraphs that are in no further container. */
type DrawRun = (indices: number[]) => LexicalNode[];

const $createUnknown = (): UnknownContainerNode => $create(UnknownContainerNode);

const CONTAINER = {
  shape: 'element',
  $fits: $canBeContainer,
  $builtIn: $createUnknown,
  base: { children: [] },
} as const;

/** Shows each slot as a child, so that its text can be read and edited. */
function $fillUnknown(
  host: UnknownContainerNode,
  { node, parts }: Container,
  drawing: LineDrawing,
  $drawRun: DrawRun,
): void {
  const children = parts.flatMap(({ content, ...part }) => {
    const nodes = $drawNested(drawing, content, $drawRun);
    if (part.slot === undefined && !part.own) return nodes;
    const $isPart = (old: LexicalNode): boolean => $memory().get(old)?.part !== undefined;
    const holder = drawing.$claim($parentsOf(nodes), $isPart, $createUnknown);
    $memory().set(holder, { shape: 'element', stored: { ...node, id: '' }, seen: NO_FIELDS, part });
    $setChildren(holder, nodes);
    return holder;
  });
  $setChildren(host, children);
}

/** Returns the container, and after it whatever a merge has left that it has no place for. */
function $drawContainer(drawing: LineDrawing, container: Container, $drawRun: DrawRun): LexicalNode[] {
  const old = $memory()
    .$nodesWith(container.node.id)
    .find((node) => drawing.isFree(node) && $canBeContainer(node));
  const host = drawing.use($show<LexicalNode>(container.node, CONTAINER, old));
  if ($isUnknownContainer(host)) {
    $fillUnknown(host, container, drawing, $drawRun);
    return [host];
  }
  const slots = new Map<string, LexicalNode>();
  const [children, surplus]: [LexicalNode[], LexicalNode[]] = [[], []];
  const [text, ...more] = container.parts.filter(({ slot }) => slot === undefined);
  const [run] = text?.own && more.length === 0 && text.content.length === 1 ? text.content : [];
  const line = $isElementNode(host) && Array.isArray(run) ? run[0] : undefined;
  for (const part of container.parts) {
    const content = part === text && line !== undefined ? [(run as number[]).slice(1)] : part.content;
    for (const node of $drawNested(drawing, content, $drawRun)) {
      const { slot } = part;
      if (
        slot !== undefined &&
        !slots.has(slot) &&
        !(slot in Object.prototype) &&
        slot !== 'prototype' &&
        !node.isInline()
      )
        slots.set(slot, node);
      else (slot === undefined && line === undefined && $isElementNode(host) ? children : surplus).push(node);
    }
  }
  if ($isSlotHost(host)) {
    for (const name of $getSlotNames(host)) if (!slots.has(name)) $removeSlot(host, name);
    for (const [name, node] of slots) if (!node.is($getSlot(host, name))) $setSlot(host, name, node);
  }
  if ($isElementNode(host) && line !== undefined) drawing.$drawOwnText(line, host);
  else if ($isElementNode(host)) $setChildren(host, children);
  return [host, ...surplus];
}

const $drawNested = (drawing: LineDrawing, nested: readonly Nested[], $drawRun: DrawRun): LexicalNode[] =>
  nested.flatMap((each) => (Array.isArray(each) ? $drawRun(each) : $drawContainer(drawing, each, $drawRun)));

/** The paragraphs at `indices`, inside the containers that their attribute `path` lists. */
export const $drawInContainers = (
  drawing: LineDrawing,
  indices: number[],
  path: PathName,
  $drawRun: DrawRun,
): LexicalNode[] => $drawNested(drawing, nestParagraphs(drawing.paragraphs, indices, path), $drawRun);
