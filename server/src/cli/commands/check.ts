import { Command } from '@commander-js/extra-typings';
import type { CheckReport } from '../../maintenance/check.ts';
import { databaseFlag, dataFlag, examples, jsonFlag, type Location, locationOf } from '../flags.ts';
import { withStore } from '../store.ts';
import { count, EXIT, print, printJson, showProgress } from '../terminal.ts';

function printReport({ documents, versions, images, problems, warnings }: CheckReport): void {
  for (const { message } of warnings) print(`warning: ${message}`);
  for (const { message } of problems) print(`problem: ${message}`);
  const checked = `${count(documents, 'document')}, ${count(versions, 'version')} and ${count(images, 'image')}`;
  print(`Checked ${checked}: ${problems.length === 0 ? 'no problems' : count(problems.length, 'problem')}.`);
}

export async function checkAndReport(location: Location, json = false): Promise<void> {
  const { checkDatabaseFile, checkStore } = await import('../../maintenance/check.ts');
  if (location.data !== undefined) await checkDatabaseFile(location.data);
  const report = await withStore(location, (store) => checkStore(store, showProgress('Checked')));
  (json ? printJson : printReport)(report);
  if (report.problems.length > 0) process.exitCode = EXIT.failed;
}

export const check = new Command('check')
  .summary('verify every document, version and image')
  .description(
    'Verifies that every document and version opens, and that every image matches its hash. ' +
      'Changes nothing, and exits with 1 if it finds a problem. A server may be running.',
  )
  .addOption(dataFlag())
  .addOption(databaseFlag())
  .addOption(jsonFlag())
  .addHelpText('after', examples('check --data ./data'))
  .action(({ json }, command) => checkAndReport(locationOf(command), json));
