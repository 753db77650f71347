// How a figure reads, on the terminal and in the docs.

export function formatFigure({ value, unit = '' }) {
  const digits = Math.abs(value) >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 };
  const number = value.toLocaleString('en', digits);
  return ['', '×', '%'].includes(unit) ? number + unit : `${number} ${unit}`;
}

export function formatTarget({ atMost, atLeast, unit }) {
  if (atMost !== undefined) return `at most ${formatFigure({ value: atMost, unit })}`;
  if (atLeast !== undefined) return `at least ${formatFigure({ value: atLeast, unit })}`;
  return '';
}

/** Empty for a figure that has no target. */
export function verdict({ value, atMost, atLeast }) {
  if (atMost === undefined && atLeast === undefined) return '';
  return value <= (atMost ?? Infinity) && value >= (atLeast ?? -Infinity) ? 'met' : 'MISSED';
}
