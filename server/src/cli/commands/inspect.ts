import { Command } from '@commander-js/extra-typings';
import type { DocumentDetails, DocumentSummary, Unreadable } from '../../maintenance/inspect.ts';
import { databaseFlag, dataFlag, documentName, examples, jsonFlag, locationOf } from '../flags.ts';
import { withStore } from '../store.ts';
import { count, EXIT, print, printJson, printTable, say, showProgress, size } from '../terminal.ts';

const EXCERPT_LENGTH = 40;

function printList(documents: readonly (DocumentSummary | Unreadable)[]): void {
  const rows = documents.map((each) => [
    each.updatedAt,
    size(each.storedBytes),
    ...('error' in each
      ? Array<string>(5).fill('?')
      : [size(each.imageBytes), ...[each.length, each.runCount, each.glyphCount, each.versionCount].map(String)]),
    each.name,
  ]);
  if (rows.length === 0) say('There are no documents.');
  else printTable([['UPDATED', 'STORED', 'IMAGES', 'LENGTH', 'RUNS', 'GLYPHS', 'VERSIONS', 'NAME'], ...rows]);
}

function excerpt(text: string): string {
  return JSON.stringify(
    text.length > EXCERPT_LENGTH ? `${text.slice(0, EXCERPT_LENGTH).replace(/\p{Cs}$/u, '')}…` : text,
  );
}

function printDetails(document: DocumentDetails): void {
  printTable([
    ['Name', document.name],
    ['Created', document.createdAt],
    ['Updated', document.updatedAt],
    ['Text', `${count(document.length, 'UTF-16 unit')} in ${count(document.paragraphCount, 'paragraph')}`],
    ['Size', `${size(document.byteLength)}, stored in ${size(document.storedBytes)}`],
    ['Images', size(document.imageBytes)],
    ['Versions', String(document.versionCount)],
  ]);
  const runs = document.runs.map(({ range, text, attributes }) => [
    ...range.map(String),
    `${excerpt(text)} ${JSON.stringify(attributes)}`,
  ]);
  const glyphs = document.glyphs.map(({ hash, uses, contentType, byteLength, stored, contentDescription }) => [
    hash,
    String(uses),
    contentType,
    stored ? size(byteLength) : 'missing',
    contentDescription,
  ]);
  for (const table of [
    [['AT', 'LENGTH', 'STYLED RUN'], ...runs],
    [['GLYPH', 'USES', 'TYPE', 'SIZE', 'DESCRIPTION'], ...glyphs],
  ]) {
    if (table.length === 1) continue;
    print();
    printTable(table);
  }
}

export const inspect = new Command('inspect')
  .summary('list documents, or the runs and glyphs of one')
  .description(
    'Lists every document with its sizes, or the styled runs and the glyphs of one. A server may be running.',
  )
  .argument('[doc]', 'the document to show', documentName)
  .addOption(dataFlag())
  .addOption(databaseFlag())
  .addOption(jsonFlag())
  .addHelpText('after', examples('inspect', 'inspect notes --json'))
  .action(async (name, { json }, command) => {
    const { inspectDocument, listDocuments } = await import('../../maintenance/inspect.ts');
    await withStore(locationOf(command), async (store) => {
      if (name !== undefined) return (json ? printJson : printDetails)(await inspectDocument(store, name));
      const documents = await listDocuments(store, showProgress('Read'));
      if (json) printJson({ documents });
      else printList(documents);
      for (const document of documents.filter((each) => 'error' in each)) {
        say(`error: ${document.error}`);
        process.exitCode = EXIT.failed;
      }
    });
  });
