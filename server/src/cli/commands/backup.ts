import { Command } from '@commander-js/extra-typings';
import { dataFlag, examples } from '../flags.ts';
import { print, say } from '../terminal.ts';
import { checkAndReport } from './check.ts';

export const backup = new Command('backup')
  .summary('copy a data folder, also while it is served')
  .description(
    'Writes a consistent copy of a data folder, then checks the copy. A server may be running. ' +
      'The copy is a data folder itself: to restore it, serve it. Back up PostgreSQL with pg_dump.',
  )
  .argument('<dir>', 'the folder to write, which must hold no Glyphsync data yet')
  .addOption(dataFlag())
  .addHelpText('after', examples('backup backups/monday --data ./data', 'serve --data backups/monday'))
  .action(async (destination, { data }, command) => {
    // Otherwise a folder left over from before a migration would pass for a backup of the database.
    if (process.env.GLYPHSYNC_DATABASE && command.getOptionValueSource('data') !== 'cli') {
      command.error('error: GLYPHSYNC_DATABASE is set. Back up PostgreSQL with pg_dump, or name a folder with --data.');
    }
    const { backupFolder } = await import('../../storage/index.ts');
    say(`Copying ${data}…`);
    await backupFolder(data, destination);
    print(`Wrote ${destination}.`);
    await checkAndReport({ data: destination });
  });
