import { parseArgs } from 'node:util';

export const OPTIONS = {
  short: { type: 'boolean' },
  repeats: { type: 'string' },
  rows: { type: 'string' },
  profile: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
};

/** The runner checks its arguments and passes them on to each topic, which may also be run alone. */
export const options = parseArgs({ options: OPTIONS, strict: false }).values;
