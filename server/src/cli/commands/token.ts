import { Command, Option } from '@commander-js/extra-typings';
import { createToken, ROLES } from '../../access/index.ts';
import { documentName, examples, setting, wholeNumber } from '../flags.ts';
import { print } from '../terminal.ts';

export const token = new Command('token')
  .summary('make an access token')
  .description('Prints a token, and nothing else, for a server that has the same secret.')
  .addOption(setting('--secret <secret>', "the server's secret").makeOptionMandatory())
  .addOption(new Option('--role <role>', 'what it allows').choices(ROLES).makeOptionMandatory())
  .option('--doc <name>', 'the one document that it opens (default: all)', documentName)
  .option('--user <name>', 'who holds it, for history and revocation')
  .option('--ttl <seconds>', 'how long it lasts (default: a day)', wholeNumber(1))
  .addHelpText('after', examples('token --secret "$SECRET" --role write --doc notes --user Ada --ttl 3600'))
  .action(async ({ doc, ...flags }) => print(await createToken({ ...flags, document: doc })));
