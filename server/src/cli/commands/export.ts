import { withDocuments } from '../documents.ts';
import { writeOutput } from '../files.ts';
import * as flags from '../flags.ts';

export const exportCommand = flags
  .transferCommand('export')
  .summary('write a document as a file')
  .description(
    'Writes a document as a file, with its images. What the format cannot carry is a warning on standard error.',
  )
  .argument('<doc>', 'the document', flags.documentName)
  .requiredOption('--format <format>', 'the format to write', flags.formatName)
  .option('--version <id>', 'an earlier version to write instead')
  .addOption(flags.outFlag())
  .addHelpText(
    'after',
    flags.examples(
      'export notes --format markdown',
      'export notes --format rtfd --out notes.rtfd --url http://localhost:1234',
    ),
  )
  .action(async (name, { format, version, out, token }, command) => {
    const location = flags.locationOf(command);
    await withDocuments(location, { token }, async (documents) => {
      await writeOutput(await documents.export(name, { format, version }), out);
    });
  });
