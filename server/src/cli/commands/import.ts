import { releaseUpload } from '../../documents/uploads.ts';
import { withDocuments } from '../documents.ts';
import { readUpload } from '../files.ts';
import * as flags from '../flags.ts';
import { print, warn } from '../terminal.ts';

export const importCommand = flags
  .transferCommand('import')
  .summary("make a document equal to a file, or move in another server's store")
  .description(
    'Creates a document from a file, or makes it equal to the file by the smallest edit. People may be typing in it. ' +
      "Given Hocuspocus's SQLite file or a y-leveldb folder, and no --doc, it moves in every document.",
  )
  .argument('<file>', flags.FILE_HELP)
  .option('--doc <name>', 'the document', flags.documentName)
  .option('--append', 'add the file to the end instead')
  .addOption(flags.fromFlag())
  .addOption(flags.charsetFlag())
  .addOption(flags.localImagesFlag())
  .addHelpText(
    'after',
    flags.examples(
      'import Note.rtfd --doc notes',
      'import notes.md --doc notes --url http://localhost:1234',
      'import db.sqlite',
    ),
  )
  .action(async (file, { doc, append, from, charset, localImages, token }, command) => {
    const location = flags.locationOf(command);
    const { isOtherStore, openOtherStore } = await import('../moving-in/stores.ts');
    if (isOtherStore(file)) {
      if (doc !== undefined || append || from || charset || localImages) {
        command.error(
          "error: this is another server's store, whose documents are all moved in as they are. Give no --doc and no option for files.",
        );
      }
      const [store, { moveIn }] = await Promise.all([openOtherStore(file), import('../moving-in/move-in.ts')]);
      return withDocuments(location, { token, writing: true }, (documents) => moveIn(store, documents));
    }
    if (doc === undefined) return command.error("error: required option '--doc <name>' not specified");
    const { bytes, fileName, format } = await readUpload(file, { from, charset, localImages });
    // An export that failed leaves such a file, and importing it would erase the document.
    if (bytes instanceof Uint8Array && bytes.length === 0 && from === undefined) {
      throw new Error('The file is empty. To import it all the same, add --from text.');
    }
    const result = await withDocuments(location, { token, writing: true }, (documents) =>
      documents.import(doc, bytes, { mode: append ? 'append' : 'replace', format, fileName, charset }),
    ).finally(() => releaseUpload(bytes));
    warn(result.warnings);
    const outcome = result.created ? 'was created' : result.changed ? 'was changed' : 'needed no change';
    print(`"${doc}" ${outcome}, from ${result.format}.`);
  });
