import { Command, InvalidArgumentError, Option } from '@commander-js/extra-typings';
import { databaseFlag, dataFlag, examples, jsonFlag, locationOf } from '../flags.ts';
import { withStore } from '../store.ts';
import { count, EXIT, print, printJson, say, showProgress, size } from '../terminal.ts';

const SECONDS = { s: 1, m: 60, h: 3600, d: 86_400 };

function milliseconds(value: string): number {
  const [, number, unit = 's'] = /^(\d{1,9})([smhd])?$/.exec(value) ?? [];
  if (!number) throw new InvalidArgumentError('Write seconds, or a whole number with s, m, h or d, such as 12h.');
  return Number(number) * SECONDS[unit as keyof typeof SECONDS] * 1000;
}

export const gc = new Command('gc')
  .summary('remove images that nothing can use')
  .description(
    'Removes images that neither their document nor any of its versions can use. An image that undo or an offline ' +
      'client could bring back stays. A server may be running.',
  )
  .addOption(
    new Option('--grace <time>', 'keep images uploaded more recently, whose edit may yet arrive')
      .argParser(milliseconds)
      .default(milliseconds('7d'), '7d'),
  )
  .option('--dry-run', 'only say what would be removed')
  .addOption(dataFlag())
  .addOption(databaseFlag())
  .addOption(jsonFlag())
  .addHelpText('after', examples('gc --dry-run', 'gc --grace 30d'))
  .action(async ({ grace, dryRun, json }, command) => {
    const { collectImages } = await import('../../maintenance/gc.ts');
    const options = { putBefore: Date.now() - grace, dryRun, progress: showProgress('Searched') };
    const report = await withStore(locationOf(command), (store) => collectImages(store, options));
    for (const { message } of report.problems) say(`error: ${message} Its images were kept.`);
    if (report.problems.length > 0) process.exitCode = EXIT.failed;
    if (json) return printJson(report);
    for (const { hash, document } of report.removed) print(`${hash}  ${document}`);
    const bytes = report.removed.reduce((sum, { byteLength }) => sum + byteLength, 0);
    const removed = `${dryRun ? 'Would remove' : 'Removed'} ${count(report.removed.length, 'image')} (${size(bytes)})`;
    print(`${removed} and ${dryRun ? 'keep' : 'kept'} ${report.kept.toLocaleString('en')}.`);
  });
