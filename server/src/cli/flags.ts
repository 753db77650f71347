// Flags and values that several commands share.
import { Command, type CommandUnknownOpts, InvalidArgumentError, Option } from '@commander-js/extra-typings';
import { formatNamed, FORMATS } from '@glyphsync/protocol/formats';
import { isDocumentName } from '@glyphsync/protocol/wire';

// An empty variable counts as unset, as in a compose file that passes on one which nobody set. An empty secret stays,
// and is refused: it must not turn into no secret.
for (const [name, value] of Object.entries(process.env)) {
  if (name.startsWith('GLYPHSYNC_') && !name.endsWith('SECRET') && value === '') delete process.env[name];
}

/** A flag that can also be given as GLYPHSYNC_<FLAG>. */
export function setting<Usage extends string>(usage: Usage, description: string): Option<Usage> {
  const option = new Option(usage, description);
  return option.env(`GLYPHSYNC_${option.name().toUpperCase().replaceAll('-', '_')}`);
}

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (value: string) => number {
  return (value) => {
    if (/^\d+$/.test(value.trim()) && Number(value) >= least && Number(value) <= most) return Number(value);
    const range = most === Number.MAX_SAFE_INTEGER ? `from ${least}` : `from ${least} to ${most}`;
    throw new InvalidArgumentError(`It must be a whole number ${range}.`);
  };
}

/** Gathers a flag that may be repeated, or hold several values with commas between them. */
export const list = (value: string, earlier: readonly string[] = []): string[] => [
  ...earlier,
  ...value.split(/[,\s]+/).filter(Boolean),
];

export function documentName(value: string): string {
  if (isDocumentName(value)) return value;
  throw new InvalidArgumentError('A document name is 1 to 256 characters, none of them a control character.');
}

export function formatName(value: string): string {
  const format = formatNamed(value);
  if (format) return format.name;
  throw new InvalidArgumentError(`The formats are ${FORMATS.map(({ name }) => name).join(', ')}.`);
}

export const formatsHelp = (): string =>
  `\nFormats:\n${FORMATS.map(({ name, label, extensions }) => `  ${name.padEnd(10)}${label} (.${extensions[0]})`).join('\n')}`;

export const FILE_HELP = 'a file, a .rtfd folder, or - for standard input';
export const fromFlag = () =>
  new Option('--from <format>', 'its format (default: the content decides, then the extension)').argParser(formatName);
export const charsetFlag = () => new Option('--charset <name>', 'the encoding of a text file that marks none');
export const localImagesFlag = () =>
  new Option('--local-images', "take in the pictures that a page names, from the file's own folder");
export const outFlag = () => new Option('--out <file>', 'where to write (default: standard output)');
const urlFlag = () => setting('--url <url>', 'a running server to use instead of a store');
const tokenFlag = () => setting('--token <token>', 'for a server that has a secret');
export const dataFlag = () => setting('--data <dir>', 'the folder of the embedded store').default('./data');
export const databaseFlag = () => setting('--database <url>', 'a postgres:// address to use instead of a folder');
export const jsonFlag = () => new Option('--json', 'print the result as JSON');

/** A command that works on a store or through a server, and names formats. */
export const transferCommand = (name: string) =>
  new Command(name)
    .optionsGroup('Where the document is:')
    .addOption(dataFlag())
    .addOption(databaseFlag())
    .addOption(urlFlag())
    .addOption(tokenFlag())
    .optionsGroup('Options:')
    .addHelpText('after', formatsHelp);

export interface Location {
  readonly url?: string;
  readonly database?: string;
  readonly data?: string;
}

/** The one place that the flags name. A flag outranks a variable, and of variables a server outranks its store. */
export function locationOf(command: CommandUnknownOpts): Location {
  const from = (source: string): string[] =>
    ['url', 'database', 'data'].filter((name) => command.getOptionValueSource(name) === source);
  const [flag, other] = from('cli');
  if (other) command.error(`error: --${flag} and --${other} name two places. Give one of them.`);
  const chosen = flag ?? from('env')[0] ?? 'data';
  const value = command.getOptionValue(chosen);
  if (value === '') command.error(`error: --${chosen} is empty.`);
  return { [chosen]: value };
}

export const examples = (...lines: readonly string[]): string =>
  `\nExample${lines.length > 1 ? 's' : ''}:\n${lines.map((line) => `  glyphsync ${line}`).join('\n')}`;
