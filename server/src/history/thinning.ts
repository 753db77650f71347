import type { VersionInfo } from '../storage/store.ts';

const HOUR = 3_600_000;
const DAY = 24 * HOUR;

/** From the given age on, one automatic version is kept in each period. Younger ones are all kept. */
const TIERS = [
  { age: 30 * DAY, period: 7 * DAY },
  { age: 2 * DAY, period: DAY },
  { age: 2 * HOUR, period: HOUR },
];

/** The ids to remove. Periods are fixed in UTC and each keeps its last version, so every node chooses alike. */
export function versionsToThin(newestFirst: readonly VersionInfo[], now: number): string[] {
  const filled = new Set<string>();
  return newestFirst.flatMap(({ id, kind, createdAt }) => {
    const period = TIERS.find(({ age }) => now - createdAt >= age)?.period;
    if (kind !== 'automatic' || !period) return [];
    const slot = `${period}/${Math.floor(createdAt / period)}`;
    if (filled.has(slot)) return [id];
    filled.add(slot);
    return [];
  });
}
