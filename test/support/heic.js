// Writes a HEIC laid out as Apple lays out a Genmoji. The coded pictures are discs, encoded with libheif's `heif-enc`.
import { readFileSync } from 'node:fs';

const STRIKES = JSON.parse(readFileSync(new URL('fixtures/genmoji-strikes.json', import.meta.url), 'utf8'));

const TILES = JSON.parse(readFileSync(new URL('fixtures/photo-tiles.json', import.meta.url), 'utf8'));

const uint = (size, value) => Buffer.from(value.toString(16).padStart(size * 2, '0'), 'hex');
const join = (...parts) => Buffer.concat(parts.flat(Infinity).map((part) => Buffer.from(part)));
const box = (type, ...parts) => join(uint(4, join(parts).length + 8), type, parts);
const fullBox = (type, version, flags, ...parts) => box(type, uint(1, version), uint(3, flags), parts);
const base64 = (text) => Buffer.from(text, 'base64');

function exif(texts) {
  const fields = texts.filter(([, text]) => text).map(([tag, text]) => [tag, join(text, '\0')]);
  let offset = 8 + 2 + 12 * fields.length + 4;
  const entries = fields.map(([tag, value]) => {
    const place = value.length <= 4 ? Buffer.concat([value], 4) : uint(4, offset);
    offset += value.length;
    return [uint(2, tag), uint(2, 2), uint(4, value.length), place];
  });
  const values = fields.map(([, value]) => value);
  return join(uint(4, 6), 'Exif\0\0MM\0*', uint(4, 8), uint(2, fields.length), entries, uint(4, 0), values);
}

const xmp = (description) =>
  join(
    '<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">',
    '<rdf:Description rdf:about="" xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:description><rdf:Alt>',
    `<rdf:li xml:lang="x-default">${description.replaceAll('&', '&amp;').replaceAll('<', '&#x3C;')}</rdf:li>`,
    '</rdf:Alt></dc:description></rdf:Description></rdf:RDF></x:xmpmeta>',
  );

function itemsOf(strike, firstId, metadata) {
  const picture = ({ config, data }, ...properties) => ({
    type: 'hvc1\0',
    data: base64(data),
    properties: [
      box('hvcC', base64(config)),
      fullBox('ispe', 0, 0, uint(4, strike.size), uint(4, strike.size)),
      ...properties,
    ],
  });
  return [
    { ...picture(strike.color), isShown: true },
    { ...picture(strike.alpha, fullBox('auxC', 0, 0, 'urn:mpeg:hevc:2015:auxid:1\0')), link: 'auxl' },
    { type: 'Exif\0', link: 'cdsc', data: metadata.exif },
    { type: 'mime\0application/rdf+xml\0', link: 'cdsc', data: metadata.xmp },
  ].map((item, index) => ({ ...item, id: uint(2, firstId + index), owner: uint(2, firstId) }));
}

function head(items, dataOffset) {
  const pictures = items.filter((item) => item.properties);
  let offset = dataOffset;
  const properties = [...new Set(pictures.flatMap((item) => item.properties))];
  const associations = pictures.map(({ id, properties: own }) => [
    id,
    uint(1, own.length),
    own.map((property) => uint(1, properties.indexOf(property) + 1)),
  ]);
  const locations = items.map(({ id, data }) => {
    offset += data.length;
    return [id, uint(2, 0), uint(2, 1), uint(4, offset - data.length), uint(4, data.length)];
  });
  const entries = items.map(({ id, type }, index) =>
    fullBox('infe', 2, index > 0 && !items[index].isShown ? 1 : 0, id, uint(2, 0), type),
  );
  const links = items
    .filter((item) => item.link)
    .map(({ id, link, owner }) => box(link, id, uint(2, [owner].flat().length), owner));
  const meta = [
    fullBox('hdlr', 0, 0, uint(4, 0), 'pict', uint(13, 0)),
    fullBox('pitm', 0, 0, items[0].id),
    fullBox('iinf', 0, 0, uint(2, items.length), entries),
    fullBox('iref', 0, 0, links),
    box('iprp', box('ipco', properties), fullBox('ipma', 0, 0, uint(4, pictures.length), associations)),
    fullBox('iloc', 0, 0, uint(2, 0x4400), uint(2, items.length), locations),
  ];
  const dataHeader = [uint(4, 1), 'mdat', uint(8, offset - dataOffset + 16)];
  return join(box('ftyp', 'heic', uint(4, 0), 'mif1MiHEmiafMiHBheic'), fullBox('meta', 0, 0, meta), dataHeader);
}

const heicOf = (items) =>
  new Uint8Array(
    join(
      head(items, head(items, 0).length),
      items.map((item) => item.data),
    ),
  );

/**
 * A Genmoji of three strikes, each a disc with transparent corners: 64 px red (the primary image), 160 px blue and
 * 96 px green. So a picture made from the largest strike is blue. An empty identifier gives an ordinary HEIC.
 */
export function genmoji({
  identifier = '5A1D3C0E-7B42-4F69-9C58-2E6B0D8A41F70',
  description = 'a blue circle',
  exifDescription = description,
  xmpDescription = description,
} = {}) {
  const metadata = {
    exif: exif([
      [0x10d, identifier],
      [0x10e, exifDescription],
    ]),
    xmp: xmp(xmpDescription),
  };
  const items = STRIKES.flatMap((strike, index) => itemsOf(strike, index * 4 + 1, metadata));
  return heicOf(items);
}

/**
 * A photo as a phone held upright stores it: a grid of tiles that lies on its side, with `place` in its Exif. Shown, it
 * is `height` × `width`, blue above red.
 */
export function heicPhoto({ width, height, place }) {
  const TILE = 512;
  const [columns, rows] = [Math.ceil(width / TILE), Math.ceil(height / TILE)];
  const size = (...sides) =>
    fullBox(
      'ispe',
      0,
      0,
      sides.map((side) => uint(4, side)),
    );
  const [blue, red] = [TILES.blue, TILES.red].map(({ config, data }) => ({
    type: 'hvc1\0',
    data: base64(data),
    properties: [box('hvcC', base64(config)), size(TILE, TILE)],
  }));
  const tiles = Array.from({ length: columns * rows }, (_, index) => ({
    ...(index % columns < columns / 2 ? blue : red),
    id: uint(2, index + 3),
  }));
  const grid = {
    id: uint(2, 1),
    type: 'grid\0',
    data: join(uint(2, 0), uint(1, rows - 1), uint(1, columns - 1), uint(2, width), uint(2, height)),
    properties: [size(width, height), box('irot', uint(1, 3))],
    link: 'dimg',
    owner: tiles.map(({ id }) => id),
  };
  return heicOf([
    grid,
    { id: uint(2, 2), type: 'Exif\0', link: 'cdsc', owner: grid.id, data: exif([[0x13b, place]]) },
    ...tiles,
  ]);
}
