import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readManifest } from '../../scripts/dependencies.js';
import { root } from '../../scripts/setup.js';
import { examplesOf, importsOf, pages, parseExamples } from './examples.js';
import { Sandbox } from './sandbox.js';

const importEntryPoint = (name: string) =>
  import(join(root, readManifest().exports[name.replace('glyphsync', '.')].default));
const isScript = ({ language }) => language === 'js' || language === 'sh';

/** What went wrong with the first example that failed. */
async function firstFailure(examples) {
  const sandbox = new Sandbox();
  for (const example of examples.filter(isScript)) {
    const { mark, line, output } = example;
    const action = { undefined: 'run', 'no-run': 'checkSyntax', serve: 'serve' }[String(mark)];
    if (!action) return `line ${line} has the unknown mark "${mark}"`;
    const { status, stdout, stderr, printed } = await sandbox[action](example);
    if (status !== 0) return `line ${line} ended with ${status}:\n${stdout}${stderr}`;
    if (output && action === 'run' && !printed.includes(output)) return `line ${line} printed:\n${printed}`;
  }
  return undefined;
}

describe.each(pages)('%s', (page) => {
  const examples = examplesOf(page);

  test('its examples work', async () => {
    expect(await firstFailure(examples)).toBeUndefined();
  });

  test('what its examples import exists', async () => {
    const missing: string[] = [];
    for (const [entry, name] of examples.flatMap(importsOf)) {
      if (!(name in (await importEntryPoint(entry)))) missing.push(`${name} from ${entry}`);
    }
    expect(missing).toEqual([]);
  });
});

test.each([
  ['a failing command before a good one', '```sh\nfalse\ntrue\n```', 'line 1 ended with 1'],
  ['wrong output', '```sh\nA=1\n```\n\n```sh\necho $A\n```\n\n```text output\n2\n```', 'line 5 printed:\n1'],
  ['bad syntax in a block that is not run', 'Text\n```js no-run\nconst = 1;\n```', 'line 2 ended with 1'],
  ['a server that ends', '```sh serve\ntrue\n```', 'line 1 ended'],
])('%s is caught', async (_what, markdown, failure) => {
  expect(await firstFailure(parseExamples(markdown))).toContain(failure);
});
