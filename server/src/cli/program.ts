import { readFileSync } from 'node:fs';
import { Command, type CommandUnknownOpts } from '@commander-js/extra-typings';
import { backup } from './commands/backup.ts';
import { check } from './commands/check.ts';
import { convert } from './commands/convert.ts';
import { exportCommand } from './commands/export.ts';
import { gc } from './commands/gc.ts';
import { importCommand } from './commands/import.ts';
import { inspect } from './commands/inspect.ts';
import { migrate } from './commands/migrate.ts';
import { serve } from './commands/serve.ts';
import { token } from './commands/token.ts';

/** Every command, in the order of the help. Each loads what is heavy only when it runs. */
const COMMANDS: readonly CommandUnknownOpts[] = [
  serve,
  convert,
  importCommand,
  exportCommand,
  token,
  inspect,
  check,
  backup,
  gc,
  migrate,
];

function packageVersion(): string {
  const manifest = readFileSync(new URL('../../../package.json', import.meta.url), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
}

export function createProgram(): Command {
  const program = new Command('glyphsync')
    .description('Real-time collaborative rich text with inline Genmoji.')
    .version(packageVersion())
    .addHelpText('after', '\nExit status: 0 done, 1 failed, 2 wrong arguments.');
  for (const command of COMMANDS) {
    program.addCommand(command.exitOverride().showHelpAfterError(`See "glyphsync ${command.name()} --help".`));
  }
  // So that `--version` after a command is that command's own flag.
  return program.enablePositionalOptions().exitOverride().showHelpAfterError('See "glyphsync --help".');
}
