// What people wrote in a place that had moved is sent after it, and of several copies of a unit only the highest stays.
import { type Attributes, forCharacters, toAttributes } from '../../text/index.ts';
import { LADDER } from '../ledger/ledger.ts';
import { type Copying, inSamePlace } from '../ledger/lineage.ts';
import { hadSeen } from '../ledger/records.ts';
import { type Id, itemAt, keyOf, lastOf, originOf, type Run, runAt, sameId, shifted } from '../runs.ts';
import { liveMarkerOf, winnersOf } from '../stamps.ts';
import type { Cursor } from '../write/cursor.ts';
import { insertParagraphs, isNewline, type Piece, writePieces } from '../write/insert.ts';
import { rungFor, sharedAddress } from '../write/slots.ts';
import { findFollowers, type Followers, isOfOtherRow } from './followers.ts';
import { closeSection, relocate } from './relocate.ts';
import { isArrival, isHead, isLiving, lastPartOf, type Part, type Section, type Survey } from './survey.ts';

/** Honest records never send a unit this far. Others must not keep replicas writing. */
const MAX_STEPS = 16;

/** Neighbouring parts that belong beside the highest version of `lead`. */
interface Group {
  readonly lead: Part;
  readonly parts: Part[];
  /** `inline` text goes directly after it, and whole paragraphs `after` or `before` its paragraph. */
  readonly placement: 'inline' | 'after' | 'before';
  /** Whole paragraphs go with this move, though a move within it has taken `lead` elsewhere. */
  readonly move?: Copying | undefined;
}

const hasMoved = ({ trace: { own, successor } }: Part): boolean => !!successor && !inSamePlace(own, successor.copying);

const isUnseenIn = (part: Part, move: Copying): boolean => !hadSeen(move, part);

/** Whether everything in this paragraph belongs to its head, and not to some paragraph that the head once split. */
const ownsContent = ({ head }: Section): boolean => {
  const own = head!.trace.own;
  return !!own && (!!own.whole || own.kind === 'restore' || own.kind === 'reveal');
};

class Search {
  readonly groups: Group[] = [];
  readonly #survey: Survey;
  readonly #followers: Followers;
  /** The last part passed that has moved. */
  #moved: Part | undefined;
  /** A copy that is about to be deleted, while text that was typed on from it follows. */
  #hanging: { loser: Part; last: Part } | undefined;
  #straySection: Section | undefined;
  #lastKept = -1;

  constructor(survey: Survey) {
    this.#survey = survey;
    this.#followers = findFollowers(survey);
    for (const part of survey.parts) {
      if (hasMoved(part)) this.#moved = part;
      if (!isLiving(part)) continue;
      if (part.trace.successor)
        this.#hanging = part.trace.own && part.sources.length === 0 ? { loser: part, last: part } : undefined;
      else if (!this.#visit(part)) [this.#lastKept, this.#hanging] = [part.index, undefined];
    }
  }

  /** Returns whether the part is a stray. */
  #visit(part: Part): boolean {
    const { section } = part;
    const moved = this.#moved;
    if ((part.trace.own?.rank[1] ?? 0) >= MAX_STEPS) return false;
    if (section === this.#straySection) return this.#extend(part);

    const follower = isHead(part) ? this.#followers.get(section) : undefined;
    if (follower?.lead) return this.#addSection(part, follower.lead, 'before', follower.move);
    const source = part.sources.find((move) => isUnseenIn(part, move) && !isOfOtherRow(this.#survey, section, move));
    if (moved && isHead(part) && (follower || source?.whole)) {
      if (!part.trace.own?.whole && this.#splitsMovedText(part)) return this.#addSection(part, moved, 'inline');
      return this.#addSection(part, moved, 'after', source ?? follower!.move);
    }
    if (moved && source) return this.#add(part, moved, 'inline');
    if (isHead(part)) return false;

    const { head } = section;
    if (head?.trace.successor) {
      if (section.removals.length > 0) return hasMoved(head) && isArrival(part) && this.#add(part, moved!, 'inline');
      const lead = hasMoved(head) ? moved! : head;
      if (ownsContent(section)) return !this.#isBeside(lead, part, !hasMoved(head)) && this.#add(part, lead, 'inline');
    }
    return this.#hangsOnLoser(part);
  }

  #hangsOnLoser(part: Part): boolean {
    const hanging = this.#hanging;
    if (!hanging || !sameId(originOf(part.item, part), lastOf(hanging.last))) return false;
    const { loser } = hanging;
    const right = part.item.rightOrigin && this.#survey.find(part.item.rightOrigin);
    const isInside = !!right && right.trace.own === loser.trace.own;
    const goesOn = part.client === loser.client && part.clock > loser.clock;
    if (!(isInside || goesOn) || this.#isBeside(loser, part, false)) return false;
    hanging.last = part;
    return this.#add(part, loser, 'inline');
  }

  /** Whether a part will come directly after the highest version of `lead`, once the lower ones are gone. */
  #isBeside(lead: Part, part: Part, mayFollowOthers: boolean): boolean {
    const target = targetOf(this.#survey, lead);
    return (
      !!target &&
      target.index < part.index &&
      (mayFollowOthers || this.#lastKept <= target.index || this.#isKeptRun(lead))
    );
  }

  /** Whether all that stays since `lead` comes after it too, having been found beside its place already. */
  #isKeptRun(lead: Part): boolean {
    return this.#lastKept > lead.index;
  }

  #splitsMovedText({ section, index }: Part): boolean {
    const { parts } = this.#survey;
    for (let at = index + 1; parts[at]?.section === section; at++) if (hasMoved(parts[at]!)) return true;
    return false;
  }

  #addSection(head: Part, lead: Part, placement: Group['placement'], move?: Copying): true {
    this.#straySection = head.section;
    return this.#add(head, lead, placement, move);
  }

  /** A paragraph that split moved text has more of that text in it, which its own must keep its place among. */
  #extend(part: Part): true {
    const { lead, placement } = this.groups.at(-1)!;
    return this.#add(part, placement === 'inline' ? this.#moved! : lead, placement);
  }

  #add(part: Part, lead: Part, placement: Group['placement'], move?: Copying): true {
    const last = this.groups.at(-1);
    if (last?.lead === lead && last.placement === placement) last.parts.push(part);
    else this.groups.push({ lead, parts: [part], placement, move });
    return true;
  }
}

/** The highest version of the last unit of `lead`, or the highest where `move` put it. */
function targetOf(survey: Survey, { trace, length }: Part, move?: Copying): Part | undefined {
  const versions = survey.ledger.lineage.versions(shifted(trace.original, length - 1));
  const { id } = (move && versions.find(({ copying }) => inSamePlace(copying, move))) ?? versions[0]!;
  return survey.partsOf(runAt(id)).next().value as Part | undefined;
}

/** Moves past the markers that the stray was typed after. They are deleted where it lies, so its origins must tell. */
function moveToSameSide(survey: Survey, cursor: Cursor, { lead, parts: [first] }: Group): void {
  if (sameId(originOf(first!.item, first!), lastOf(lead)) && !isHead(lead)) return;
  const right: Id | null = first!.item.rightOrigin;
  const passesOpeners = !!right && !!survey.ledger.lineage.trace(right).successor;
  for (let marker; cursor.right && (marker = liveMarkerOf(cursor.right)); cursor.step()) {
    if (marker.value !== null && !passesOpeners) return;
  }
}

/** The text takes the style of its new place, and keeps any of its own. */
function inStyleOf(around: Attributes, part: Part, piece: Piece): Piece {
  if (isNewline(piece)) return piece;
  const own = Array.from(winnersOf(part.stamps.openers), ([name, { value }]) => [name, value]);
  const attributes = forCharacters(toAttributes({ ...around, ...Object.fromEntries(own) }));
  return { text: piece.text, attributes: { ...attributes, ...piece.attributes } };
}

function send(survey: Survey, group: Group, target: Part): void {
  const { parts, placement } = group;
  const put = (pieces: readonly Piece[]): Run[] => {
    if (placement === 'inline') {
      const cursor = survey.cursorAfter(target);
      moveToSameSide(survey, cursor, group);
      const styled = pieces.map((piece, index) => inStyleOf(cursor.stamps.attributes, parts[index]!, piece));
      return writePieces(cursor, styled, () => LADDER);
    }
    const shared = sharedAddress(pieces[0]!.attributes, survey.attributesOf(target.section));
    if (placement === 'after') {
      return insertParagraphs(survey.cursorAfter(lastPartOf(target.section)), pieces, rungFor(shared, 0, 'after'));
    }
    const previous = survey.parts.findLast((part) => part.index < target.index && isLiving(part));
    return insertParagraphs(survey.cursorAfter(previous), pieces, rungFor(0, shared, 'before'));
  };
  relocate(survey, parts, put, { kind: 'forward', whole: placement !== 'inline' });
}

/** Deletes the versions that are not the highest. A paragraph that still holds a stray keeps its head until later. */
function deleteLosers(survey: Survey, strays: ReadonlySet<Part>): boolean {
  const { writer } = survey;
  const winners = new Map<string, Id>();
  for (const part of survey.parts.toReversed()) {
    const { section, trace } = part;
    if (!trace.successor || !isLiving(part)) continue;
    const staying = isHead(part) ? section.content.filter((other) => !other.trace.successor) : [];
    if (staying.some((other) => strays.has(other))) continue;
    const closes = isHead(part) && hasMoved(part) && section.removals.length === 0;
    if (closes && (section.state === 'hidden' || (staying.length === 0 && ownsContent(section))))
      closeSection(survey, section);
    else writer.deleteRun(part);
    winners.set(keyOf(trace.successor.copying!.id), trace.successor.id);
  }
  // A bare deletion could reach someone before the copy that is its reason, and pass for a person's.
  for (const id of winners.values()) if (itemAt(writer.doc, id)) writer.pegsAfter(writer.itemFrom(id).left, 1);
  return winners.size > 0;
}

function sendGroups(survey: Survey, groups: readonly Group[]): boolean {
  const strays = new Set(groups.flatMap(({ parts }) => parts).map(({ index }) => index));
  const sent = new Set<Section>();
  for (const group of groups) {
    const target = targetOf(survey, group.lead, group.move);
    // A target that must itself move is waited for. So two moves into each other leave both where they landed.
    if (!target || strays.has(target.index)) continue;
    // Whole paragraphs go by where their neighbour ends, which the text before them may be about to change.
    if (group.placement !== 'inline' && sent.has(target.section)) continue;
    send(survey, group, target);
    sent.add(target.section);
  }
  return sent.size > 0;
}

export function forwardStrays(survey: Survey): boolean {
  const { groups } = new Search(survey);
  // Text that undo has put back into a source would wait for itself, so it goes where that source's move took it.
  const withMoves = groups.map((group) =>
    group.parts[0]!.trace.own?.undoes ? { ...group, move: group.move ?? group.lead.sources[0] } : group,
  );
  return (
    sendGroups(survey, groups) ||
    sendGroups(survey, withMoves) ||
    deleteLosers(survey, new Set(groups.flatMap(({ parts }) => parts)))
  );
}
