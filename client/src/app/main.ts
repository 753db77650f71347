// Imported here and not by the style sheet, so that the build lists the typeface's licence.
import '@fontsource-variable/inter/wght.css';
import '@fontsource-variable/inter/wght-italic.css';
import './styles/index.css';
import { adoptTokenInAddress, rememberedToken } from './access/tokens.ts';
import { documentInAddress, isAttached, serverAddress } from './address.ts';
import { followTheme } from './theme.ts';
import { attempt } from './ui/toast.ts';
import { followKeyboard } from './ui/viewport.ts';

async function showPage(): Promise<void> {
  const name = documentInAddress();
  adoptTokenInAddress(name);
  if (name === undefined) (await import('./list/list-page.ts')).showList();
  else (await import('./document/document-page.ts')).showDocument(name);

  const { uploadInBackground } = await import('../session/index.ts');
  uploadInBackground({ url: serverAddress, token: rememberedToken });
  // Browsers offer no service worker over plain HTTP, and may refuse one. The page then works, but does not reload offline.
  await navigator.serviceWorker
    ?.register(`${serverAddress}/service-worker.js${isAttached ? '?attached' : ''}`)
    .catch(console.warn);
}

followTheme();
followKeyboard();
attempt(showPage);
