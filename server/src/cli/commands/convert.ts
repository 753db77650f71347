import { parse } from 'node:path';
import { Command } from '@commander-js/extra-typings';
import { withConverter } from '../documents.ts';
import { readInput, writeOutput } from '../files.ts';
import {
  charsetFlag,
  examples,
  FILE_HELP,
  formatName,
  formatsHelp,
  fromFlag,
  localImagesFlag,
  outFlag,
} from '../flags.ts';

export const convert = new Command('convert')
  .summary('convert a file to another format')
  .description('Converts a file, without a server. What the new format cannot carry is a warning on standard error.')
  .argument('<file>', FILE_HELP)
  .requiredOption('--to <format>', 'the format to write', formatName)
  .addOption(fromFlag())
  .addOption(charsetFlag())
  .addOption(localImagesFlag())
  .addOption(outFlag())
  .addHelpText('after', formatsHelp)
  .addHelpText('after', examples('convert Note.rtfd --to html --out note.html', 'convert notes.md --to json'))
  .action(async (file, { to, from, charset, localImages, out }) => {
    const { bytes, fileName, format } = await readInput(file, { from, charset, localImages });
    const options = { from: format, to, fileName, charset, title: fileName && parse(fileName).name };
    const converted = await withConverter((converter) => converter.convert(bytes, options));
    await writeOutput({ content: converted.bytes, warnings: converted.warnings }, out);
  });
