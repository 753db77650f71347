import { Command } from '@commander-js/extra-typings';
import { dataFlag, examples, setting } from '../flags.ts';
import { count, print, showProgress } from '../terminal.ts';

const OUTCOMES = {
  copied: 'Copied and verified',
  resumed: 'Carried on from an earlier run, and verified',
  unchanged: 'The database already holds',
};

export const migrate = new Command('migrate')
  .summary('copy a data folder into PostgreSQL')
  .description(
    'Copies a data folder into an empty PostgreSQL database, and verifies the copy. Stop its server first. ' +
      'The folder stays as it is. If a run is cut short, run it again: it carries on where it stopped.',
  )
  .addOption(dataFlag())
  .addOption(setting('--database <url>', 'the postgres:// address to copy to').makeOptionMandatory())
  .addHelpText('after', examples('migrate --data ./data --database postgres://glyphsync@localhost/glyphsync'))
  .action(async ({ data, database }) => {
    const { migrateFolder } = await import('../../storage/index.ts');
    const progress = {
      reading: showProgress('Read'),
      copying: showProgress('Copied'),
      verifying: showProgress('Verified'),
    };
    const { outcome, documents, versions, blobs } = await migrateFolder({
      data,
      database,
      onProgress: (done, total, stage) => progress[stage](done, total, 'row'),
    });
    print(
      `${OUTCOMES[outcome]} ${count(documents, 'document')}, ${count(versions, 'version')} and ${count(blobs, 'image')}.`,
    );
  });
