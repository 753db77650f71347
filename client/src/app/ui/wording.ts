export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString()} ${noun}${count === 1 ? '' : 's'}`;

/** The time of day, with as much of the date as differs from today's. */
export function shortTime(time: number | string): string {
  const date = new Date(time);
  const today = new Date();
  const clock = date.toLocaleTimeString(undefined, { timeStyle: 'short' });
  if (date.toDateString() === today.toDateString()) return `Today, ${clock}`;
  const year = date.getFullYear() === today.getFullYear() ? undefined : 'numeric';
  return `${date.toLocaleDateString(undefined, { year, month: 'short', day: 'numeric' })}, ${clock}`;
}
