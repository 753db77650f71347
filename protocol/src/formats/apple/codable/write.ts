import { inspectImage } from '../../../glyph/index.ts';
import type { AttributedText, AttributeValue } from '../../../text/index.ts';
import {
  type Archived,
  archiveOf,
  asBytes,
  asString,
  type Dictionary,
  field,
  Instance,
} from '../archive/keyed-archive.ts';
import { archivedOfJson, KEY } from '../archive/keys.ts';
import { writeRuns, type WrittenRun } from '../archive/run-writer.ts';
import { DictionaryWriter, once } from '../archive/write-attributes.ts';
import { toBase64 } from '../../shared/files/base64.ts';
import { ExportedImages } from '../../shared/word-processing/exported-images.ts';
import { layOut, type PlacedParagraph } from '../../shared/word-processing/layout.ts';
import { IMPORT_LIMITS, type WriteContext } from '../../format.ts';
import { IntentWriter, withoutIntended } from './intents.ts';

/** Swift's encoder uses a table for more runs than this. */
const MOST_INLINE_RUNS = 10;

/** An image is repeated for each set of attributes that it has. This bounds the repeats, in bytes before base64. */
const REPEAT_BUDGET = IMPORT_LIMITS.fileBytes / 2;

const imageIn = (dictionary: Dictionary): Archived | undefined =>
  dictionary.get(KEY.glyph) ?? dictionary.get(KEY.attachment);

const bytesOf = (image: Archived | undefined): Uint8Array | undefined =>
  asBytes(field(image, 'NS.imageContent') ?? field(image, 'NS.contents'));

/** Past the budget, a repeat becomes a label. The first use of each image is always kept. */
function withBoundedRepeats(runs: WrittenRun[], context: WriteContext): WrittenRun[] {
  const firstUses = new Map<Archived, Dictionary>();
  const kept = new Set<Dictionary>();
  let budget = REPEAT_BUDGET;
  return runs.map((run) => {
    const image = imageIn(run.dictionary);
    if (!image || kept.has(run.dictionary)) return run;
    const first = once(firstUses, image, () => run.dictionary);
    if (first === run.dictionary || (budget -= bytesOf(image)!.length) >= 0) {
      kept.add(run.dictionary);
      return run;
    }
    context.warn({
      code: 'image-repeated',
      message: 'Some images became "[image]": this format repeats an image for each block and style that has it.',
    });
    const imageKeys: string[] = [KEY.glyph, KEY.attachment, KEY.imageExtras];
    return { text: '[image]', dictionary: new Map([...run.dictionary].filter(([key]) => !imageKeys.includes(key))) };
  });
}

function instanceJson(instance: Instance): AttributeValue {
  if (instance.className === 'NSURL') return { relative: asString(field(instance, 'NS.relative'))! };
  if (instance.className !== 'NSAdaptiveImageGlyph') return toBase64(archiveOf(instance));
  const bytes = bytesOf(instance)!;
  const { contentIdentifier = '', contentDescription = '' } = inspectImage(bytes);
  return { imageContent: toBase64(bytes), contentIdentifier, contentDescription };
}

function jsonOf(value: Archived, instances: Map<Instance, AttributeValue>): AttributeValue {
  if (value instanceof Instance) return once(instances, value, () => instanceJson(value));
  if (value instanceof Uint8Array) return toBase64(value);
  if (Array.isArray(value)) return value.map((member) => jsonOf(member, instances));
  if (value instanceof Map)
    return Object.fromEntries([...value].map(([key, member]) => [key, jsonOf(member, instances)]));
  return value;
}

function shapeOf(runs: WrittenRun[]): AttributeValue {
  const instances = new Map<Instance, AttributeValue>();
  // Swift takes any shape for any text but the empty one, and a list is the shape that can be recognised.
  if (runs.length === 0) return '';
  if (runs.length <= MOST_INLINE_RUNS && !runs.some(({ dictionary }) => imageIn(dictionary))) {
    return runs.flatMap(({ text, dictionary }) => [text, jsonOf(dictionary, instances)]);
  }
  const indexes = new Map<Dictionary, number>();
  return {
    runs: runs.flatMap(({ text, dictionary }) => [
      text,
      dictionary.size === 0 ? {} : once(indexes, dictionary, () => indexes.size),
    ]),
    attributeTable: Array.from(indexes.keys(), (dictionary) => jsonOf(dictionary, instances)),
  };
}

export function writeCodable(text: AttributedText, context: WriteContext): Uint8Array {
  const dictionaries = new DictionaryWriter(context, true);
  const intents = new IntentWriter();
  const sharedBy = (paragraph: PlacedParagraph): Dictionary => {
    const [intent, rest] = [intents.intentOf(paragraph), withoutIntended(paragraph)];
    const shared = dictionaries.paragraph(rest, Object.keys(rest.extras).length > 0 ? rest.extras : undefined);
    return intent ? new Map([...shared, [KEY.blockIntent, archivedOfJson(intent)]]) : shared;
  };
  const runs = writeRuns(layOut(text, context), new ExportedImages(text, context), dictionaries, sharedBy);
  return new TextEncoder().encode(JSON.stringify(shapeOf(withBoundedRepeats(runs, context))));
}
