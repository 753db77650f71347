// A marker and someone's typing may be put at one place at once, and Yjs then orders them by client id. Taking turns,
// text typed before a style stays out of it, text typed after bold goes on in bold, and text after a link does not.
import type * as Y from 'yjs';
import { isCharacterAttribute, isNodeAttribute } from '../../text/index.ts';
import { holds, isVisible, runOf, sameId } from '../runs.ts';
import { isStamped, liveMarkerOf, nameOf, winnersOf } from '../stamps.ts';
import { startsWithNewline } from '../write/cursor.ts';
import type { Arrivals } from './arrivals.ts';
import { Restyling } from './styles.ts';
import { isHead, type Survey } from './survey.ts';

export interface Tie {
  readonly key: string;
  /** The text that is on the wrong side of the marker. */
  readonly items: readonly Y.Item[];
  readonly belongsInside: boolean;
}

const growsAtEnd = (name: string): boolean => name !== 'link' && isCharacterAttribute(name) && !isNodeAttribute(name);

/** The text that came between a marker and the item that it was written before. */
function intrudersAfter(marker: Y.Item): Y.Item[] {
  // Markers that were written one after another all stand at one place.
  const origins = [marker.origin];
  for (let at = marker; at.left && liveMarkerOf(at.left) && sameId(at.origin, at.left.id); at = at.left)
    origins.push(at.left.origin);
  const isRival = ({ origin }: Y.Item): boolean => origins.some((other) => sameId(other, origin));
  let item = marker.right;
  while (item && liveMarkerOf(item) && !isRival(item) && !sameId(item.id, marker.rightOrigin)) item = item.right;
  if (!item || !isRival(item)) return [];
  const items: Y.Item[] = [];
  for (; item && !holds(runOf(item), marker.rightOrigin); item = item.right) if (isVisible(item)) items.push(item);
  return item || !marker.rightOrigin ? items : [];
}

/** The text that came between a marker and the item that it was written after. */
function intrudersBefore(marker: Y.Item): Y.Item[] {
  const items: Y.Item[] = [];
  let item = marker.left;
  for (; item && !holds(runOf(item), marker.origin); item = item.left) {
    // What was typed here by someone who saw the marker is meant to be here.
    if (isVisible(item) && !sameId(item.rightOrigin, marker.id)) items.unshift(item);
  }
  return items;
}

function tiesAt(marker: Y.Item, { isNew }: Arrivals): Tie[] {
  const { key, value } = liveMarkerOf(marker)!;
  if (!isStamped(key)) return [];
  const tie = (found: readonly Y.Item[], belongsInside: boolean): Tie[] => {
    // If both came at once, whoever had one of them first has seen to it.
    const items = found.filter((item) => item.id.client !== marker.id.client && isNew(item.id) !== isNew(marker.id));
    return items.length > 0 ? [{ key, items, belongsInside }] : [];
  };
  if (value !== null) return tie(intrudersAfter(marker), false);
  const before = intrudersBefore(marker);
  if (!growsAtEnd(nameOf(key))) return tie(before, false);
  const newParagraph = before.findIndex(startsWithNewline);
  return [...tie(intrudersAfter(marker), true), ...tie(newParagraph < 0 ? [] : before.slice(newParagraph), false)];
}

/** Looks only around the new items. */
export function findTies(newItems: readonly Y.Item[], arrivals: Arrivals): Tie[] {
  const markers = new Set<Y.Item>();
  for (const item of newItems) {
    if (liveMarkerOf(item)) markers.add(item);
    for (const side of ['left', 'right'] as const) {
      for (let next = item[side]; next && liveMarkerOf(next) && !markers.has(next); next = next[side])
        markers.add(next);
    }
  }
  return [...markers].flatMap((marker) => tiesAt(marker, arrivals));
}

/** Stamps the text anew. Moving the marker could leave half a pair, if someone removes the stamp meanwhile. */
export function breakTies(survey: Survey, ties: readonly Tie[]): boolean {
  const restyling = new Restyling(survey);
  for (const { key, items, belongsInside } of ties) {
    const name = nameOf(key);
    const parts = items.flatMap((item) => [...survey.partsOf(runOf(item))]);
    const styled = survey.parts.findLast(({ index, text }) => index < parts[0]!.index && text !== undefined);
    const stamp = styled && winnersOf(styled.stamps.openers).get(name);
    for (const part of parts) {
      const { openers } = part.stamps;
      if (!belongsInside) {
        // A newline that is brought back stands for the one that was styled.
        if (isHead(part) && part.trace.own && part.trace.own.kind !== 'move' && part.trace.own.kind !== 'forward')
          continue;
        const without = winnersOf(openers.filter((opener) => opener.key !== key)).get(name);
        if (winnersOf(openers).get(name)?.key === key) restyling.set(part, name, without?.value ?? false);
      } else if (isHead(part) || stamp?.key !== key) break;
      else if (winnersOf([...openers, stamp]).get(name) === stamp) restyling.set(part, name, stamp.value);
    }
  }
  return restyling.write();
}
