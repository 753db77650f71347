// The chart of docs/performance.md: a panel of bars for each comparison, as one SVG that suits light and dark pages.
import { formatFigure } from './figure.js';

const PANEL = { width: 440, heading: 42, gap: 18 };
const BAR = { left: 175, longest: 180, height: 13, pitch: 19 };
const COLUMNS = 2;
const STYLE = `
  text { font: 12px system-ui, sans-serif; fill: #24292f }
  .work { font-weight: 600 }
  rect { fill: #9aa4b0 }
  .ours { fill: #1e6fe5 }
  .page { fill: #fff }
  @media (prefers-color-scheme: dark) { text { fill: #e6edf3 } .page { fill: #0d1117 } }
`;

const escape = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');

/** The first contender is ours. Each panel has its own linear scale, from zero. */
function drawPanel({ work, measure, unit, values }) {
  const largest = Math.max(...Object.values(values), Number.MIN_VALUE);
  const bars = Object.entries(values).flatMap(([name, value], index) => {
    const top = PANEL.heading + index * BAR.pitch;
    const width = Math.round((BAR.longest * Math.max(0, value)) / largest);
    return [
      `<text y="${top + 11}">${escape(name)}</text>`,
      `<rect${index === 0 ? ' class="ours"' : ''} x="${BAR.left}" y="${top}" width="${width}" height="${BAR.height}"/>`,
      `<text x="${BAR.left + width + 6}" y="${top + 11}">${escape(formatFigure({ value, unit }))}</text>`,
    ];
  });
  const heading = `<text class="work" y="14">${escape(work)}</text><text y="31">${escape(measure)}, less is better</text>`;
  return [heading, ...bars].join('\n');
}

export function drawChart(comparisons) {
  const panels = [];
  let top = PANEL.gap;
  for (let start = 0; start < comparisons.length; start += COLUMNS) {
    const row = comparisons.slice(start, start + COLUMNS);
    for (const [column, comparison] of row.entries()) {
      panels.push(
        `<g transform="translate(${PANEL.gap + column * PANEL.width} ${top})">\n${drawPanel(comparison)}\n</g>`,
      );
    }
    top += PANEL.heading + BAR.pitch * Math.max(...row.map(({ values }) => Object.keys(values).length)) + PANEL.gap;
  }
  const [width, height] = [COLUMNS * PANEL.width + PANEL.gap, top];
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img">
<title>Glyphsync beside other Yjs servers</title>
<style>${STYLE}</style>
<rect class="page" width="100%" height="100%"/>
${panels.join('\n')}
</svg>
`;
}
