// npm runs this before it packs the checkout or installs it from git, and also after every `npm install` in it.
import { build, canBuild, root } from './setup.js';
import { importByPath } from './workspace-imports.js';

// Without the development tools, as after `npm ci --omit=dev`, whatever was built stays as it is.
if (canBuild()) {
  build();
  for (const folder of ['server/dist', 'client/dist']) importByPath(root, folder);
}
