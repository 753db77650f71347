// Which units are copies of one another. Ranks never change and order all copies of a unit, so every replica keeps
// the same one, and none ever deletes the highest.
import { type Id, type Run, RunMap, runAt, sameId, shifted } from '../runs.ts';
import { type Copied, type Filed, load } from './records.ts';

export type Copying = Filed<Copied>;

interface Link {
  readonly copying: Copying;
  readonly original: Id;
  readonly copy: Id;
}

/** One of the units that stand for the same character or head. The original has no `copying`. */
export interface Version {
  readonly id: Id;
  readonly copying: Copying | undefined;
}

export interface Trace {
  readonly original: Id;
  /** The record that made this unit. */
  readonly own: Copying | undefined;
  /** The highest version, if it is another one. */
  readonly successor: Version | undefined;
  /** For how many units from this one on the same holds. */
  readonly length: number;
}

/** The record that put a version where it is. */
export function placeOf(copying: Copying | undefined): Id | undefined {
  if (copying?.kind === 'move' || copying?.kind === 'forward') return copying.id;
  return copying?.place && load(copying.place);
}

export const inSamePlace = (a: Copying | undefined, b: Copying | undefined): boolean => sameId(placeOf(a), placeOf(b));

/** Positive if `a` outranks `b`. */
function compare(a: Copying, b: Copying): number {
  const [placeA, placeB] = [placeOf(a) ?? a.id, placeOf(b) ?? b.id];
  const byPlace = inSamePlace(a, b) ? 0 : !placeOf(a) ? -1 : !placeOf(b) ? 1 : 0;
  // Yjs puts the lower client first. Of two copies of text the first is kept, and of two heads the one nearer its text.
  const byClient = a.kind === 'reveal' ? a.id.client - b.id.client : b.id.client - a.id.client;
  return (
    a.rank[0] - b.rank[0] ||
    a.rank[1] - b.rank[1] ||
    byPlace ||
    (inSamePlace(a, b) ? 0 : placeB.client - placeA.client || placeA.clock - placeB.clock) ||
    a.rank[2] - b.rank[2] ||
    Number(b.kind === 'reveal') - Number(a.kind === 'reveal') ||
    byClient ||
    a.id.clock - b.id.clock
  );
}

export class Lineage {
  /** The highest epoch of any move. */
  epoch = 0;
  /** Highest first. */
  readonly #byOriginal = new RunMap<readonly Link[]>();
  readonly #byCopy = new RunMap<Link>();

  get isEmpty(): boolean {
    return this.#byCopy.isEmpty;
  }

  /** `exists` says whether a run is in the text. */
  add(copying: Copying, exists: (run: Run) => boolean): void {
    this.epoch = Math.max(this.epoch, copying.rank[0]);
    for (const [client, clock, copyClock, length] of copying.units) {
      const copy = { client: copying.id.client, clock: copyClock, length };
      const isSound = length > 0 && copyClock + length <= copying.id.clock && exists(copy);
      if (!isSound || this.#byCopy.overlaps(copy)) continue;
      const link = { copying, original: { client, clock }, copy };
      this.#byCopy.set(copy, link);
      this.#byOriginal.update({ client, clock, length }, (links = []) =>
        [...links, link].sort((a, b) => compare(b.copying, a.copying)),
      );
    }
  }

  /** Whether any unit of the run is a copy or has one. */
  touches(run: Run): boolean {
    return this.#byCopy.overlaps(run) || this.#byOriginal.overlaps(run);
  }

  trace(id: Id): Trace {
    const { value: link, length: copyLength } = this.#byCopy.at(id);
    const original = link ? shifted(link.original, id.clock - link.copy.clock) : shifted(id, 0);
    const { value: links, length } = this.#byOriginal.at(original);
    const highest = links?.[0];
    const successor = highest && highest !== link ? versionOf(highest, original) : undefined;
    return { original, own: link?.copying, successor, length: Math.min(copyLength, length) };
  }

  /** A run in pieces that each have one trace. */
  *traces(run: Run): Generator<Trace & { readonly run: Run }> {
    for (let offset = 0; offset < run.length;) {
      const trace = this.trace(shifted(run, offset));
      const length = Math.min(trace.length, run.length - offset);
      yield { ...trace, length, run: runAt(shifted(run, offset), length) };
      offset += length;
    }
  }

  /** All versions of an original, highest first. */
  versions(original: Id): Version[] {
    const links = this.#byOriginal.at(original).value ?? [];
    return [...links.map((link) => versionOf(link, original)), { id: original, copying: undefined }];
  }

  /** Whether a higher version of a unit was written beside it, wherever the highest is by now. */
  isReplacedInPlace(id: Id): boolean {
    const { original, own, successor } = this.trace(id);
    if (!successor) return false;
    const links = this.#byOriginal.at(original).value!;
    const above = own
      ? links.slice(
          0,
          links.findIndex(({ copying }) => copying === own),
        )
      : links;
    const isReturn = ({ id: { client }, undoes }: Copying): boolean => {
      const taker = undoes && above.findLast(({ copying }) => copying.kind === 'move' && copying.id.client === client);
      return !!taker && undoes.some((move) => sameId(load(move), taker.copying.id));
    };
    return above.some(({ copying }) => inSamePlace(own, copying) || isReturn(copying));
  }

  /** The highest version of a unit, which may be itself. */
  current(id: Id): Id {
    return this.trace(id).successor?.id ?? id;
  }
}

const versionOf = (link: Link, original: Id): Version => ({
  id: shifted(link.copy, original.clock - link.original.clock),
  copying: link.copying,
});
