// Styles and ticks that were put on text as it moved are put on its copy.
import {
  attributeOf,
  type AttributeValue,
  isCharacterAttribute,
  isParagraphAttribute,
  sameValue,
} from '../../text/index.ts';
import { type Copying, inSamePlace } from '../ledger/lineage.ts';
import { hadSeen, store } from '../ledger/records.ts';
import { type Id, itemAt, keyOf, lastOf } from '../runs.ts';
import { liveMarkerOf, type Opener, winnersOf } from '../stamps.ts';
import { styleHead } from '../write/first-paragraph.ts';
import { stampUnits } from '../write/restyle.ts';
import type { Arrivals } from './arrivals.ts';
import { isHead, isLiving, type Part, type Survey } from './survey.ts';

/** Sets attributes on parts, with one stamp for neighbours. */
export class Restyling {
  readonly #survey: Survey;
  readonly #stamps: { name: string; value: AttributeValue; first: Part; last: Part }[] = [];
  readonly #latest = new Map<string, number>();

  constructor(survey: Survey) {
    this.#survey = survey;
  }

  valueAt(part: Part, name: string): AttributeValue {
    return attributeOf(isHead(part) ? this.#survey.attributesOf(part.section) : part.stamps.attributes, name) ?? false;
  }

  set(part: Part, name: string, value: AttributeValue): void {
    const fits = isHead(part) ? !isCharacterAttribute(name) : !isParagraphAttribute(name);
    if (!fits || !isLiving(part) || sameValue(this.valueAt(part, name), value)) return;
    const stamp = this.#stamps[this.#latest.get(name) ?? -1];
    if (stamp && sameValue(stamp.value, value) && this.#adjoin(stamp.last, part)) stamp.last = part;
    else this.#latest.set(name, this.#stamps.push({ name, value, first: part, last: part }) - 1);
    this.#survey.writer.journal?.push({
      type: 'restyled',
      addedKeys: [],
      removed: [],
      changes: [{ run: part, name, before: this.valueAt(part, name), after: value }],
    });
  }

  /** Returns whether there was anything to write. */
  write(): boolean {
    const { writer } = this.#survey;
    for (const { name, value, first, last } of this.#stamps) {
      if (first.text === undefined) styleHead(writer, first, name, value);
      else stampUnits(writer, first, lastOf(last), name, value);
    }
    return this.#stamps.length > 0;
  }

  #adjoin(a: Part, b: Part): boolean {
    const { parts } = this.#survey;
    if (isHead(a) || isHead(b) || b.index < a.index) return false;
    if (a.index === b.index) return b.clock === a.clock + a.length;
    const areWhole = sameValue({ ...lastOf(a) }, { ...lastOf(parts[a.index]!) }) && b.clock === parts[b.index]!.clock;
    return areWhole && !parts.slice(a.index + 1, b.index).some(isLiving);
  }
}

/** For each move, the indices of the living parts on both sides of its source. */
function gapsOf({ parts }: Survey): Map<Copying, { from: number; to: number }> {
  const gaps = new Map<Copying, { from: number; to: number }>();
  let open: { to: number }[] = [];
  let from = -1;
  for (const part of parts) {
    for (const move of part.sources) {
      if (!gaps.has(move)) gaps.set(move, { from, to: Infinity });
      if (!open.includes(gaps.get(move)!)) open.push(gaps.get(move)!);
      gaps.get(move)!.to = Infinity;
    }
    if (!isLiving(part) || part.sources.length > 0) continue;
    for (const gap of open) gap.to = part.index;
    [open, from] = [[], part.index];
  }
  return gaps;
}

/** A peg may stand for the head of text that was pasted at the start of another paragraph. */
function styledBy(part: Part, isParagraph: boolean): Part | undefined {
  if (!isParagraph || isHead(part)) return part;
  const { head, content } = part.section;
  return (content[0]?.index ?? -1) > part.index ? head : undefined;
}

export function forwardStyles(survey: Survey, arrivals: Arrivals): boolean {
  const { writer, ledger } = survey;
  const restyling = new Restyling(survey);
  const carried = new Map<Copying, Map<string, Id>>();
  let gaps: ReturnType<typeof gapsOf> | undefined;

  // A stamp written after the move hugs living text, so it has no end in the gap, and comes after the record.
  const wasConcurrent = ({ id }: Opener, move: Copying): boolean => {
    if (hadSeen(move, id) || ledger.isCarried(move, id)) return false;
    if (arrivals.isNew(move.id) && !arrivals.isNew(id)) return true;
    const [gap, extent] = [(gaps ??= gapsOf(survey)).get(move)!, survey.extents.get(keyOf(id))!];
    return extent.from > gap.from || extent.to <= gap.to;
  };

  for (const part of survey.parts) {
    const { own, successor } = part.trace;
    if (!successor || part.stamps.openers.length === 0) continue;
    const openers = part.stamps.openers.filter((opener) => {
      // On a copy that has lost: what its own writer has set since making it.
      if (own && part.text !== undefined && opener.id.client === own.id.client && opener.id.clock > own.id.clock)
        return part.sources.length === 0;
      const move = part.sources.find((source) => wasConcurrent(opener, source));
      if (move) carried.set(move, (carried.get(move) ?? new Map<string, Id>()).set(keyOf(opener.id), opener.id));
      return move !== undefined;
    });
    if (openers.length === 0) continue;
    const winners = winnersOf(openers);
    for (const current of survey.currentPartsOf(part)) {
      const target = styledBy(current, isHead(part));
      for (const [name, { value }] of target ? winners : []) restyling.set(target!, name, value);
    }
  }
  const hasWritten = restyling.write();
  for (const [move, openers] of carried)
    writer.file({ type: 'carried', move: store(move.id), openers: [...openers.values()].map(store) });
  return hasWritten;
}

/** A style that was put on text as someone deleted it and brought it back may lie around the old text alone. */
export function adoptStrandedStyles(survey: Survey): boolean {
  const { writer, parts } = survey;
  const restyling = new Restyling(survey);
  const stranded = new Set<Opener>();
  const isStranded = ({ id }: Opener): boolean => {
    const { from, to } = survey.extents.get(keyOf(id))!;
    for (let index = from; index < to; index++) if (!parts[index] || isLiving(parts[index]!)) return false;
    return true;
  };
  for (const part of parts) {
    const { own, successor } = part.trace;
    if (!successor || isLiving(part) || !inSamePlace(own, successor.copying)) continue;
    const [current] = survey.currentPartsOf(part);
    const openers = current && isLiving(current) ? part.stamps.openers.filter(isStranded) : [];
    // The stamps that a writer gave to its own copy say nothing new.
    const theirs = openers.filter(({ id }) => id.client !== own?.id.client);
    for (const opener of theirs) stranded.add(opener);
    for (const [name, { value }] of winnersOf(theirs)) {
      for (const target of survey.currentPartsOf(part)) restyling.set(target, name, value);
    }
  }
  restyling.write();
  for (const { id, key } of stranded) {
    const opener = itemAt(writer.doc, id)!;
    let closer = opener.right!;
    while (liveMarkerOf(closer)?.key !== key) closer = closer.right!;
    for (const marker of [opener, closer]) writer.delete(marker);
  }
  return stranded.size > 0;
}
