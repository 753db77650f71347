export { AttributedText } from './text/index.ts';
