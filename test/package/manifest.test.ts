import { expect, test } from 'vitest';
import { neededByWorkspaces, readManifest } from '../../scripts/dependencies.js';

test('the package depends on just what its workspaces do (to mend: npm run sync-dependencies)', () => {
  const { dependencies, peerDependencies, peerDependenciesMeta } = readManifest();
  expect({ dependencies, peerDependencies, peerDependenciesMeta }).toEqual(neededByWorkspaces());
});
