import type { AttributedText } from '../../text/index.ts';
import type { WriteContext } from '../format.ts';
import { renderFallbacks } from '../shared/images/web-images.ts';
import { writeBody } from './fragment.ts';
import { escapeHtml } from './markup.ts';
import { ImageWriter } from './write-images.ts';

const REPEAT_BYTES = 256 * 2 ** 10;

const PAGE_RULES = [
  'body{max-width:46em;margin:2em auto;padding:0 1em;font:12pt/1.5 system-ui,sans-serif;overflow-wrap:break-word}',
  'p{margin:0 0 .5em}',
  'li>p,td>p,th>p{margin:0}',
  'img{max-width:100%;object-fit:contain}',
  'blockquote{margin:0 0 .5em;padding-inline-start:1em;border-inline-start:3px solid #ccc}',
  'pre{padding:.75em;overflow:auto;background:#f4f4f5}',
  'table{margin:0 0 .5em;border-collapse:collapse}',
  'td,th{text-align:start;min-width:3em;padding:.25em .5em;border:1px solid #ccc;vertical-align:top}',
];

/** A page that needs no other file, and that may load or run nothing. */
export async function writeHtml(text: AttributedText, context: WriteContext): Promise<Uint8Array> {
  const images = new ImageWriter(text, { fallbacks: await renderFallbacks(text, context), repeatBytes: REPEAT_BYTES });
  const body = writeBody(text, images, (warning) => context.warn(warning), context.nodeHtml);
  return images.urls.fillBytes(`<!DOCTYPE html>
<html>
<head>
<meta charset="utf-8">
<meta name="generator" content="Glyphsync">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>${escapeHtml(context.title ?? 'Document')}</title>
<style>
${[...PAGE_RULES, ...images.rules()].join('\n')}
</style>
</head>
<body>
${body}
</body>
</html>
`);
}
