#!/usr/bin/env node
import { CommanderError } from '@commander-js/extra-typings';
import { createProgram } from './program.ts';
import { EXIT, say } from './terminal.ts';

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader such as `head` has seen enough, which is no failure.
  if (error.code === 'EPIPE') process.exit();
  say(`error: Cannot write the output: ${error.message}`);
  process.exit(EXIT.failed);
});

try {
  await createProgram().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    // Commander has already printed the help, or what is wrong with the arguments.
    process.exitCode = error.exitCode === 0 ? 0 : EXIT.usage;
  } else {
    say(`error: ${error instanceof Error ? error.message : String(error)}`);
    if (process.env.GLYPHSYNC_LOG_LEVEL === 'debug') console.error(error);
    process.exitCode = EXIT.failed;
  }
}
