import { decodeAs } from '../shared/files/decode-text.ts';

/** Not a real code page: what Windows calls the encoding of fonts that hold symbols in place of letters. */
export const SYMBOL_CODE_PAGE = 42;

/** By `\fcharset`. Charset 1, "the default", is left to the document's own code page. */
export const CHARSET_CODE_PAGES: Readonly<Record<number, number>> = {
  0: 1252,
  2: SYMBOL_CODE_PAGE,
  77: 10_000,
  78: 10_001,
  79: 10_003,
  80: 10_008,
  81: 10_002,
  83: 10_005,
  84: 10_004,
  85: 10_006,
  86: 10_081,
  87: 10_021,
  88: 10_029,
  89: 10_007,
  128: 932,
  129: 949,
  130: 1361,
  134: 936,
  136: 950,
  161: 1253,
  162: 1254,
  163: 1258,
  177: 1255,
  178: 1256,
  186: 1257,
  204: 1251,
  222: 874,
  238: 1250,
  254: 437,
  255: 850,
};

const LABELS: Readonly<Record<number, string>> = {
  866: 'ibm866',
  932: 'shift_jis',
  936: 'gbk',
  949: 'euc-kr',
  950: 'big5',
  10_000: 'macintosh',
  10_001: 'shift_jis',
  10_002: 'big5',
  10_003: 'euc-kr',
  10_007: 'x-mac-cyrillic',
  10_008: 'gbk',
  10_021: 'windows-874',
  20_866: 'koi8-r',
  54_936: 'gb18030',
  65_001: 'utf-8',
};

/** Bytes 128 to 255 of the code pages that `TextDecoder` lacks. */
const UPPER_HALVES: Readonly<Record<number, string>> = {
  437:
    'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐' +
    '└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0',
  850:
    'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐' +
    '└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u00ad±‗¾¶§÷¸°¨·¹³²■\u00a0',
  10_029:
    'ÄĀāÉĄÖÜáąČäčĆćéŹźĎíďĒēĖóėôöõúĚěü†°Ę£§•¶ß®©™ę¨≠ģĮįĪ≤≥īĶ∂∑łĻļĽľĹĺŅ' +
    'ņŃ¬√ńŇ∆«»…\u00a0ňŐÕőŌ–—“”‘’÷◊ōŔŕŘ‹›řŖŗŠ‚„šŚśÁŤťÍŽžŪÓÔūŮÚůŰűŲųÝýķŻŁżĢˇ',
};

const LATIN_1 = String.fromCharCode(...Array(256).keys());
const UTF_16 = new TextDecoder('utf-16le');

/** `table` has the character for each byte. */
function decodeByTable(table: string, bytes: Uint8Array): string {
  // Most tokens are a word or two, for which calling a decoder costs more than the work itself.
  if (bytes.length < 64) return bytes.reduce((text, byte) => text + table[byte]!, '');
  const units = new DataView(new ArrayBuffer(2 * bytes.length));
  bytes.forEach((byte, index) => units.setUint16(2 * index, table.charCodeAt(byte), true));
  return UTF_16.decode(units);
}

const tables = new Map(
  Object.entries(UPPER_HALVES).map(([page, upper]) => [Number(page), LATIN_1.slice(0, 128) + upper]),
);

function tableOf(codePage: number): string | undefined {
  if (!tables.has(codePage) && (codePage === 874 || (codePage >= 1250 && codePage <= 1258))) {
    tables.set(codePage, decodeAs(`windows-${codePage}`, Uint8Array.from(Array(256).keys())));
  }
  return tables.get(codePage);
}

/** Nothing if the bytes need a code page that we do not have. */
export function decodeCodePage(codePage: number, bytes: Uint8Array): string | undefined {
  const table = tableOf(codePage) ?? (bytes.every((byte) => byte < 0x80) ? LATIN_1 : undefined);
  if (table) return decodeByTable(table, bytes);
  return LABELS[codePage] && decodeAs(LABELS[codePage], bytes);
}

/** The bytes of a font of symbols, each as the character of its own number. */
export const decodeSymbols = (bytes: Uint8Array): string => decodeByTable(LATIN_1, bytes);
