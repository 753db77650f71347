import { INDENT_STEP, MARKER_WIDTH } from '../shared/word-processing/layout.ts';
import type { List, ListPlace } from '../shared/word-processing/lists.ts';
import { group, property, tag, twips, WORD_NAMESPACE } from './markup.ts';

const LEVELS = 9;

/** Each is a definition, and all but the last are also the one list of their kind. */
const MARKERS = ['•', '☐', '☑', '%'];
const NUMBERED = MARKERS.length;

function definition(marker: string, index: number): string {
  const levels = Array.from({ length: LEVELS }, (_, level) => {
    const margin = tag('w:ind', { 'w:left': twips((level + 1) * INDENT_STEP), 'w:hanging': twips(MARKER_WIDTH) });
    const content = [
      property('start', 1),
      property('numFmt', marker === '%' ? 'decimal' : 'bullet'),
      property('lvlText', marker === '%' ? `%${level + 1}.` : marker),
      property('lvlJc', 'left'),
      group('pPr', margin),
    ];
    return tag('w:lvl', { 'w:ilvl': level }, content.join(''));
  });
  return tag(
    'w:abstractNum',
    { 'w:abstractNumId': index + 1 },
    property('multiLevelType', 'hybridMultilevel') + levels.join(''),
  );
}

const instance = (id: number, kind: number, override = ''): string =>
  tag('w:num', { 'w:numId': id }, property('abstractNumId', kind) + override);

export class NumberingWriter {
  readonly #instances = MARKERS.slice(0, -1).map((_, index) => instance(index + 1, index + 1));
  /** The instance that each level is counting for. Lists deeper than Word's last level take turns at that one. */
  readonly #counting: { list: List; id: number }[] = [];

  /** The `w:numPr` of an item, given the lists around it. */
  item(lists: readonly ListPlace[], checked: boolean | undefined): string {
    const { list, number } = lists.at(-1)!;
    const level = Math.min(lists.length, LEVELS) - 1;
    if (list.type === 'number' && this.#counting[level]?.list !== list) {
      const id = this.#instances.length + 1;
      this.#instances.push(
        instance(id, NUMBERED, tag('w:lvlOverride', { 'w:ilvl': level }, property('startOverride', number))),
      );
      this.#counting[level] = { list, id };
    }
    const id = list.type === 'number' ? this.#counting[level]!.id : list.type === 'bullet' ? 1 : checked ? 3 : 2;
    return group('numPr', property('ilvl', level), property('numId', id));
  }

  toString(): string {
    return tag('w:numbering', WORD_NAMESPACE, MARKERS.map(definition).join('') + this.#instances.join(''));
  }
}
