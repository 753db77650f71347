import { Command, InvalidArgumentError } from '@commander-js/extra-typings';
import { type Limits, limitTable, resolveLimits } from '@glyphsync/protocol/wire';
import { databaseFlag, dataFlag, examples, list, locationOf, setting, wholeNumber } from '../flags.ts';
import { EXIT, print, say } from '../terminal.ts';

const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;

function limits(value: string, earlier: Partial<Limits> = {}): Partial<Limits> {
  const pairs = list(value).map((pair): [string, number] => {
    const [, name, number] = /^(\w+)=(\d+)$/.exec(pair) ?? [];
    if (!name) throw new InvalidArgumentError('Write a name and a whole number, such as connections=1000.');
    return [name, Number(number)];
  });
  const chosen = { ...earlier, ...Object.fromEntries(pairs) };
  try {
    resolveLimits(chosen);
  } catch (error) {
    throw new InvalidArgumentError((error as Error).message);
  }
  return chosen;
}

function describeLimits(): string {
  const rows = Object.entries(limitTable).map(
    ([name, row]) => `  ${`${name}=${row.default}`.padEnd(33)}${row.description}`,
  );
  return `\nLimits, with their defaults:\n${rows.join('\n')}`;
}

/** Commander takes any value of a switch's variable as "on", and GLYPHSYNC_OPEN=false must not open a server. */
function isOpen(): boolean {
  if (serve.getOptionValueSource('open') !== 'env') return serve.opts().open === true;
  const value = process.env.GLYPHSYNC_OPEN!.trim();
  if (/^(1|true|yes|on)$/i.test(value)) return true;
  if (/^(0|false|no|off)$/i.test(value)) return false;
  return serve.error('error: GLYPHSYNC_OPEN must be true or false.');
}

/** Resolves on the first request to stop. Ctrl-C a second time does not wait for the server to drain. */
function stopRequested(): Promise<void> {
  let requestedAt: number | undefined;
  return new Promise((resolve) => {
    process.on('SIGTERM', () => resolve());
    process.on('SIGINT', () => {
      requestedAt ??= performance.now();
      // Under npm one Ctrl-C arrives twice: from the terminal, and passed on.
      if (performance.now() - requestedAt < 1000) return resolve();
      say('Stopped without draining. Everything that was acknowledged is on disk.');
      process.exit(EXIT.failed);
    });
  });
}

export const serve = new Command('serve')
  .summary('run the server and its editor page')
  .description('Runs the server and its editor page, and prints their address. SIGTERM or Ctrl-C drains and stops it.')
  .addOption(
    setting('--host <address>', 'where to listen; beyond loopback, needs --secret or --open').default('127.0.0.1'),
  )
  .addOption(setting('--port <number>', '0 picks a free port').argParser(wholeNumber(0, 65_535)).default(1234))
  .addOption(dataFlag())
  .addOption(databaseFlag())
  .addOption(setting('--redis <url>', 'a redis:// address, for several nodes on one database'))
  .addOption(setting('--secret <secret>', 'require tokens signed with this secret'))
  .addOption(setting('--open', 'let anyone who can reach the server read and write, without a token'))
  .addOption(setting('--allow-origin <origins>', 'web origins that may use the server, or *').argParser(list))
  .addOption(setting('--allow-host <names>', 'names besides localhost for a server without a secret').argParser(list))
  .addOption(setting('--webhook <url>', 'tell this address when a document has changed'))
  .addOption(setting('--webhook-secret <secret>', 'sign webhooks with this secret'))
  .addOption(setting('--limit <name=number>', 'change a limit; may be repeated').argParser(limits))
  .addOption(
    setting('--log-level <level>', 'how much to log, as JSON on standard error').choices(LOG_LEVELS).default('info'),
  )
  .addHelpText('after', describeLimits)
  .addHelpText(
    'after',
    examples('serve', 'serve --host 0.0.0.0 --secret "$SECRET" --allow-origin https://app.example.com'),
  );

serve.action(async (flags, command) => {
  const { host, port, webhook, webhookSecret } = flags;
  if (webhook !== undefined && !webhookSecret) command.error('error: --webhook needs a --webhook-secret to sign with.');
  const options = {
    ...locationOf(command),
    redis: flags.redis,
    secret: flags.secret,
    open: isOpen(),
    allowedOrigins: flags.allowOrigin,
    allowedHosts: flags.allowHost,
    webhook: webhook === undefined ? undefined : { url: webhook, secret: webhookSecret! },
    limits: flags.limit,
    logLevel: flags.logLevel,
  };
  const { createServer } = await import('../../server.ts');
  const server = await createServer(options);
  try {
    const stopping = stopRequested();
    print(`Glyphsync is listening on ${await server.listen({ host, port })}`);
    await stopping;
  } finally {
    await server.close();
  }
});
