import type * as Y from 'yjs';
import { attributeOf, type AttributeValue, sameValue } from '../../text/index.ts';
import { FIRST_HEAD } from '../ledger/records.ts';
import { firstParagraphAttributes } from '../read.ts';
import { type Run, runAt, RunMap, sameId } from '../runs.ts';
import { Restyling } from '../settle/styles.ts';
import { isHead, type Part, Survey } from '../settle/survey.ts';
import { liveMarkerOf, winnersOf } from '../stamps.ts';
import { restyleFirstParagraph } from '../write/first-paragraph.ts';
import type { Entry, StyleChange } from '../write/journal.ts';
import { keepFromMovedText } from '../write/restyle.ts';
import type { Writer } from '../write/writer.ts';
import { firstItem } from '../../yjs-internals/index.ts';

/** Takes out the stamps that were added, and puts back those that they covered. */
function undoMarkers(writer: Writer, entries: readonly Entry<'restyled'>[]): void {
  const addedKeys = new Set(entries.flatMap((entry) => entry.addedKeys));
  const removed = entries.flatMap((entry) => entry.removed).filter(({ key }) => !addedKeys.has(key));
  const changes = entries.flatMap((entry) => entry.changes);
  const markers: Y.Item[] = [];
  for (let item = firstItem(writer.text); item; item = item.right) {
    if (addedKeys.has(liveMarkerOf(item)?.key ?? '')) markers.push(item);
  }
  const taken = markers.map((item) => ({
    id: item.id,
    key: liveMarkerOf(item)!.key,
    value: liveMarkerOf(item)!.value,
  }));
  for (const item of markers) writer.delete(item);
  const back = removed.map((marker) => writer.markerAfter(writer.itemUpTo(marker.id), marker));
  for (const item of back) if (liveMarkerOf(item)!.value !== null) keepFromMovedText(writer, item);
  writer.journal?.push({
    type: 'restyled',
    addedKeys: removed.map(({ key }) => key),
    removed: taken,
    changes: changes.map(({ before, after, ...change }) => ({ ...change, before: after, after: before })),
  });
}

/** The changes as they lie now, without those that someone has overruled. */
function standing(survey: Survey, changes: readonly StyleChange[]): StyleChange[] {
  const restyling = new Restyling(survey);
  const first = firstParagraphAttributes(survey.writer.text);
  return changes.flatMap((change) => {
    const parts = [...survey.currentPartsOf(change.run)];
    if (isFirstHead(change.run, parts[0]))
      return sameValue(attributeOf(first, change.name) ?? false, change.after) ? change : [];
    const unchanged = parts.filter((part) => sameValue(restyling.valueAt(part, change.name), change.after));
    return unchanged.map((part) => ({ ...change, run: runAt(part, part.length) }));
  });
}

const isFirstHead = (run: Run, part: Part | undefined): boolean =>
  part ? isHead(part) && part.section.state === 'hidden' : sameId(run, FIRST_HEAD);

function setBack(
  survey: Survey,
  changes: readonly StyleChange[],
  isKept: (part: Part, change: StyleChange) => boolean,
): void {
  const restyling = new Restyling(survey);
  const onFirst = new Map<string, AttributeValue>();
  for (const change of changes) {
    const parts = [...survey.currentPartsOf(change.run)];
    if (isFirstHead(change.run, parts[0])) onFirst.set(change.name, change.before);
    else for (const part of parts) if (!isKept(part, change)) restyling.set(part, change.name, change.before);
  }
  restyling.write();
  restyleFirstParagraph(survey.writer, onFirst);
}

const hasMarkers = ({ addedKeys, removed }: Entry<'restyled'>): boolean => addedKeys.length + removed.length > 0;

/** Neighbours that touch different units go together, so that undoing many costs one walk through the text. */
function inBatches(entries: readonly Entry<'restyled'>[]): Entry<'restyled'>[][] {
  const batches: Entry<'restyled'>[][] = [];
  let touched = new RunMap<readonly string[]>();
  for (const entry of entries) {
    const last = batches.at(-1);
    const clashes = entry.changes.some(({ run, name }) =>
      [...touched.valuesIn(run)].some((names) => names.includes(name)),
    );
    if (last && !clashes && hasMarkers(last[0]!) === hasMarkers(entry)) last.push(entry);
    else {
      batches.push([entry]);
      touched = new RunMap();
    }
    for (const { run, name } of entry.changes) touched.update(run, (names = []) => [...names, name]);
  }
  return batches;
}

export function undoStyles(writer: Writer, entries: readonly Entry<'restyled'>[]): void {
  const isAlsoAnothers = (part: Part, { name, after }: StyleChange): boolean => {
    const winner = winnersOf(part.stamps.openers).get(name);
    return !!winner && winner.id.client !== writer.doc.clientID && sameValue(winner.value, after) && !part.trace.own;
  };
  for (const batch of inBatches(entries.toReversed())) {
    const survey = new Survey(writer);
    const changes = standing(
      survey,
      batch.flatMap((entry) => entry.changes),
    );
    if (!hasMarkers(batch[0]!)) setBack(survey, changes, () => false);
    else {
      undoMarkers(writer, batch);
      // Text that has moved or come back since may lie in other stamps than it did.
      setBack(new Survey(writer.withoutJournal()), changes, isAlsoAnothers);
    }
  }
}
