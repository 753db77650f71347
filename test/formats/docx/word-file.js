// Builds small Word files from markup, with none of the writer's code.
import { strToU8, zipSync } from 'fflate';

const OFFICE = 'http://schemas.openxmlformats.org';
const NAMESPACES = Object.entries({
  w: `${OFFICE}/wordprocessingml/2006/main`,
  r: `${OFFICE}/officeDocument/2006/relationships`,
  m: `${OFFICE}/officeDocument/2006/math`,
  a: `${OFFICE}/drawingml/2006/main`,
  wp: `${OFFICE}/drawingml/2006/wordprocessingDrawing`,
  pic: `${OFFICE}/drawingml/2006/picture`,
  mc: `${OFFICE}/markup-compatibility/2006`,
  v: 'urn:schemas-microsoft-com:vml',
})
  .map(([prefix, name]) => `xmlns:${prefix}="${name}"`)
  .join(' ');

const link = ([id, kind, target]) =>
  `<Relationship Id="${id}" Type="${OFFICE}/officeDocument/2006/relationships/${kind}" Target="${target}"${target.includes(':') ? ' TargetMode="External"' : ''}/>`;
const relationships = (links) =>
  `<Relationships xmlns="${OFFICE}/package/2006/relationships">${links.map(link).join('')}</Relationships>`;

/** `parts` are markup by kind, such as `styles`. `links` are `[id, kind, target]`. `edit` changes every XML file. */
export function wordFile(body, { parts = {}, links = [], files = {}, edit = (xml) => xml } = {}) {
  const xml = {
    '[Content_Types].xml': '<Types/>',
    '_rels/.rels': relationships([['main', 'officeDocument', 'word/document.xml']]),
    'word/document.xml': `<w:document ${NAMESPACES}><w:body>${body}</w:body></w:document>`,
    'word/_rels/document.xml.rels': relationships([
      ...links,
      ...Object.keys(parts).map((kind) => [kind, kind, `${kind}.xml`]),
    ]),
  };
  for (const [kind, content] of Object.entries(parts))
    xml[`word/${kind}.xml`] = `<w:${kind} ${NAMESPACES}>${content}</w:${kind}>`;
  const encoded = Object.entries(xml).map(([name, text]) => [name, edit(text)]);
  return zipSync({
    ...Object.fromEntries(encoded.map(([name, text]) => [name, typeof text === 'string' ? strToU8(text) : text])),
    ...files,
  });
}

export const set = (name, value) => `<w:${name} w:val="${value}"/>`;
export const run = (text, properties = '') =>
  `<w:r><w:rPr>${properties}</w:rPr><w:t xml:space="preserve">${text}</w:t></w:r>`;

/** Content that is not markup becomes one run. */
export const paragraph = (content, properties = '') =>
  `<w:p><w:pPr>${properties}</w:pPr>${content.startsWith('<') || !content ? content : run(content)}</w:p>`;

export const style = (type, id, content, name = id) =>
  `<w:style w:type="${type}" w:styleId="${id}">${set('name', name)}${content}</w:style>`;
